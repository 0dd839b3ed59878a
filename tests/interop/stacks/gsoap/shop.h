//gsoap ns service name: Shop
//gsoap ns service namespace: urn:shop
//gsoap ns service location: http://127.0.0.1/
//gsoap ns schema namespace: urn:shop
enum * ns__Rights { Read, Write, Admin };
class ns__Animal { public: std::string name; };
class ns__Dog : public ns__Animal { public: bool barks; };
class xsd__base64Binary { public: unsigned char *__ptr; int __size; };
class ns__Item {
 public:
  @std::string code;
  std::string name; LONG64 big; double price; time_t when; enum ns__Rights rights; int *absent;
  int *nil nullptr 1:1;
  ns__Animal *pet; ns__Item *parent; std::vector<std::string> tag; xsd__base64Binary bytes;
};
class ns__Items { public: std::vector<ns__Item *> item; };
struct SOAP_ENV__Header { char *ns__user; int *ns__quota; };
struct _ns__Missing { int id; };
struct SOAP_ENV__Detail { struct _ns__Missing *ns__Missing; int __type; void *fault; _XML __any; };

int ns__add(int a, int b, int &sum);
int ns__getItems(struct ns__getItemsResponse { ns__Items items; } &result);
int ns__echoItem(ns__Item *item, struct ns__echoItemResponse { ns__Item *item; } &result);
// The WSDL declares a bare vector as at least one item, and in rpc/encoded as exactly one.
int ns__getNames(int count, std::vector<std::string> &name);
//gsoap ns service method-style: getNamesRpc rpc
//gsoap ns service method-encoding: getNamesRpc encoded
int ns__getNamesRpc(int count, std::vector<std::string> &name);
// Text as its UTF-8 bytes, so that each direction is judged alone.
int ns__toBytes(std::string text, struct ns__toBytesResponse { xsd__base64Binary bytes; } &result);
int ns__fromBytes(xsd__base64Binary bytes, std::string &text);
//gsoap ns service method-input-header-part: whoAmI ns__user
//gsoap ns service method-output-header-part: whoAmI ns__quota
int ns__whoAmI(std::string &name);
//gsoap ns service method-fault: find _ns__Missing
int ns__find(int id, int &found);
