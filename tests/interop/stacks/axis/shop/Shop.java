// An rpc/encoded service on Axis 1.4. No lambdas: Axis reads parameter names from the class files, with an old parser.
package shop;

import java.math.BigDecimal;
import java.net.*;
import java.util.*;
import org.apache.axis.MessageContext;
import org.apache.axis.message.SOAPHeaderElement;
import org.apache.axis.transport.http.SimpleAxisServer;

public class Shop {
  public int add(int a, int b) { return a + b; }
  public void ping() {}
  public String twice(String text) { return text + text; }
  public int twice(int a, int b) { return 2 * (a + b); }

  // Text as numbers, so that each direction is judged alone.
  public int[] toCodePoints(String text) { return text.codePoints().toArray(); }
  public String fromCodePoints(int[] points) { return new String(points, 0, points.length); }

  public String echoString(String text) { return text; }
  public String[] echoStrings(String[] strings) { return strings; }
  public int[][] echoGrid(int[][] grid) { return grid; }
  public byte[] echoBytes(byte[] bytes) { return bytes; }
  public Calendar echoDate(Calendar date) { return date; }
  public Long echoLong(Long value) { return value; }

  public Item[] getItems() {
    var box = new Item("box", 1, null);
    return new Item[] { new Item("salt", 2, box), new Item("pepper", 3, box), null, box };
  }
  public Item[] echoItems(Item[] items) { return items; }
  public Item getCycle() {
    var item = new Item("loop", 1, null);
    item.setParent(item);
    return item;
  }

  public HashMap<Object, Object> getMap() {
    var map = new LinkedHashMap<Object, Object>();
    map.put("int", 1);
    map.put("long", 5L);
    map.put("decimal", new BigDecimal("9.50"));
    map.put("null", null);
    map.put("item", new Item("salt", 1, null));
    map.put("map", new HashMap<>(Map.of("k", true)));
    return map;
  }
  public String describeMap(HashMap<Object, Object> map) {
    var types = new TreeMap<Object, String>();
    for (var entry : map.entrySet()) {
      types.put(entry.getKey(), entry.getValue() == null ? "null" : entry.getValue().getClass().getSimpleName());
    }
    return types.toString();
  }

  public Item find(int id) throws Missing { throw new Missing(id); }
  public int fail() { throw new IllegalStateException("boom"); }

  /** Axis declares no headers in its WSDL. */
  public String whoAmI() throws Exception {
    var context = MessageContext.getCurrentContext();
    var user = context.getRequestMessage().getSOAPEnvelope().getHeaderByName("urn:shop", "User");
    context.getResponseMessage().getSOAPEnvelope().addHeader(new SOAPHeaderElement("urn:shop", "Quota", "99"));
    return user == null ? "nobody" : user.getValue();
  }

  /** SimpleAxisServer's own main listens on every address. Reads ./server-config.wsdd. */
  public static void main(String[] args) throws Exception {
    var socket = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    var server = new SimpleAxisServer();
    server.setServerSocket(socket);
    System.out.println("ready on " + socket.getLocalPort());
    server.run();
  }
}
