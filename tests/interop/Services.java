import java.math.BigDecimal;
import javax.jws.WebService;
import javax.xml.ws.BindingType;
import javax.xml.ws.Endpoint;
import javax.xml.ws.Holder;
import javax.xml.ws.soap.Addressing;
import javax.xml.ws.soap.MTOM;
import javax.xml.ws.soap.SOAPBinding;

/** Serves the fixtures with JAX-WS, on the classes that wsimport made from them. Takes the base URL. */
public class Services {
  @WebService(endpointInterface = "guide.Guide", wsdlLocation = "user_guide.wsdl", serviceName = "Axis2UserGuideService",
      portName = "Axis2UserGuide", targetNamespace = "http://apache.org/axis2/Axis2UserGuide")
  public static class Guide implements guide.Guide {
    public void doInOnly(guide.DoInOnlyRequest body) {
      System.out.println("notice " + body.getMessageString());
    }

    public guide.TwoWayOneParameterEchoResponse twoWayOneParameterEcho(guide.TwoWayOneParameterEchoRequest body) {
      var result = new guide.TwoWayOneParameterEchoResponse();
      result.setEchoString(body.getEchoString());
      return result;
    }

    public guide.NoParametersResponse noParameters(guide.NoParametersRequest body) {
      return new guide.NoParametersResponse();
    }

    public guide.MultipleParametersAddItemResponse multipleParametersAddItem(guide.MultipleParametersAddItemRequest body) {
      var result = new guide.MultipleParametersAddItemResponse();
      result.setItemId(body.getItemId());
      result.setSuccessfulAdd(body.getItemName().equals("salt") && body.getPrice() == 0.5f);
      return result;
    }
  }

  public abstract static class Shop implements orders.Shop {
    public void getOrder(orders.GetOrder body, orders.Session session, Holder<orders.Order> result, Holder<Integer> quota)
        throws orders.NotFound {
      if (body.getId() == 404) {
        var detail = new orders.MissingOrder();
        detail.setId(body.getId());
        throw new orders.NotFound("No such order", detail);
      }
      result.value = new orders.Order();
      result.value.setId(body.getId());
      result.value.setCustomer(session.getToken());
      result.value.setTotal(new BigDecimal("9.50"));
      quota.value = 7;
    }

    // What the holders came with goes back.
    public void saveOrder(Holder<Long> id, Holder<String> customer, Holder<BigDecimal> total, Holder<byte[]> scan) {}

    public orders.ListOrdersResponse.Orders listOrders(Integer count) {
      return new orders.ListOrdersResponse.Orders();
    }
  }

  @WebService(endpointInterface = "orders.Shop", wsdlLocation = "orders.wsdl", serviceName = "OrderService",
      portName = "Orders", targetNamespace = "urn:example:orders")
  @MTOM
  public static class Orders extends Shop {}

  @WebService(endpointInterface = "orders.Shop", wsdlLocation = "orders.wsdl", serviceName = "OrderService",
      portName = "Orders12", targetNamespace = "urn:example:orders")
  @BindingType(SOAPBinding.SOAP12HTTP_BINDING)
  @MTOM
  public static class Orders12 extends Shop {}

  @Addressing(required = true)
  @WebService(endpointInterface = "orders.Shop", wsdlLocation = "addressed.wsdl", serviceName = "OrderService",
      portName = "Orders", targetNamespace = "urn:example:orders")
  public static class Addressed extends Shop {}

  @Addressing(required = true)
  @WebService(endpointInterface = "orders.Shop", wsdlLocation = "addressed.wsdl", serviceName = "OrderService",
      portName = "Orders12", targetNamespace = "urn:example:orders")
  @BindingType(SOAPBinding.SOAP12HTTP_BINDING)
  public static class Addressed12 extends Shop {}

  public abstract static class Store implements stock.Store {
    public void reserve(stock.Parts parts, int times, String caller, Holder<stock.Parts> reserved, Holder<String> depot)
        throws stock.OutOfStock {
      if (times > 9) throw new stock.OutOfStock("Not that many", parts.getPart().get(0));
      for (var part : parts.getPart()) part.setCount(part.getCount() * times);
      reserved.value = parts;
      depot.value = "for " + caller;
    }

    public void reset() {}
  }

  @WebService(endpointInterface = "stock.Store", wsdlLocation = "stock_literal.wsdl", serviceName = "StockService",
      portName = "Stock", targetNamespace = "urn:example:stock")
  public static class Stock extends Store {}

  @WebService(endpointInterface = "stock.Store", wsdlLocation = "stock_literal.wsdl", serviceName = "StockService",
      portName = "Stock12", targetNamespace = "urn:example:stock")
  @BindingType(SOAPBinding.SOAP12HTTP_BINDING)
  public static class Stock12 extends Store {}

  public static void main(String[] args) {
    Object[] services = {new Guide(), new Orders(), new Orders12(), new Addressed(), new Addressed12(), new Stock(), new Stock12()};
    for (var service : services) Endpoint.publish(args[0] + service.getClass().getSimpleName(), service);
    System.out.println("ready");
  }
}
