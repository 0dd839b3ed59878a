package shop;

public class Item {
  private String name;
  private int count;
  private Item parent;

  public Item() {}
  Item(String name, int count, Item parent) { this.name = name; this.count = count; this.parent = parent; }
  public String getName() { return name; }
  public void setName(String name) { this.name = name; }
  public int getCount() { return count; }
  public void setCount(int count) { this.count = count; }
  public Item getParent() { return parent; }
  public void setParent(Item parent) { this.parent = parent; }
}
