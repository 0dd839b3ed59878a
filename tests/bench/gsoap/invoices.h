// The invoices of ../service.ts, for soapcpp2.
//gsoap t schema namespace: urn:t
//gsoap t schema elementForm: qualified

class t__Line {
  std::string sku;
  int quantity;
  double price;
};

class t__Invoice {
  int id;
  std::string customer;
  bool paid;
  double total;
  std::vector<t__Line> line;
};

class t__InvoiceList {
  std::vector<t__Invoice> item;
};
