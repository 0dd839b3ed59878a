// server PORT [md5|sha256]. With the second, add asks for HTTP Digest (ada, secret) through the httpda plugin.
#include "soapH.h"
#include "Shop.nsmap"
#include "httpda.h"

static bool digest;

int main(int argc, char **argv) {
  struct soap *soap = soap_new1(SOAP_C_UTFSTRING);
  if ((digest = argc > 2)) soap_register_plugin_arg(soap, http_da, !strcmp(argv[2], "md5") ? http_da_md5() : http_da_sha256());
  soap->bind_flags = SO_REUSEADDR;
  if (!soap_valid_socket(soap_bind(soap, "127.0.0.1", atoi(argv[1]), 50))) return soap_print_fault(soap, stderr), 1;
  puts("ready");
  fflush(stdout);
  while (soap_valid_socket(soap_accept(soap))) { soap_serve(soap); soap_destroy(soap); soap_end(soap); }
}

int ns__add(struct soap *soap, int a, int b, int &sum) {
  if (digest && !(soap->authrealm && soap->userid && !strcmp(soap->userid, "ada") && !http_da_verify_post(soap, "secret"))) {
    soap->authrealm = "judge";
    return 401;
  }
  sum = a + b;
  return SOAP_OK;
}

static ns__Item *item(struct soap *soap, const char *name, ns__Item *parent) {
  static unsigned char bytes[] = {1, 2, 255};
  ns__Item *item = soap_new_ns__Item(soap);
  ns__Dog *dog = soap_new_ns__Dog(soap);
  dog->name = "Rex"; dog->barks = true;
  item->code = "c"; item->name = name; item->big = 9223372036854775807LL; item->price = 0.1; item->when = 1709211900;
  item->rights = (ns__Rights) (Read | Write); item->pet = dog; item->parent = parent; item->tag = {"x", ""};
  item->bytes.__ptr = bytes; item->bytes.__size = 3;
  return item;
}

int ns__getItems(struct soap *soap, ns__getItemsResponse &result) {
  ns__Item *box = item(soap, "box", NULL);
  result.items.item = {item(soap, "Müller & 😀", box), item(soap, "pepper", box)};
  return SOAP_OK;
}

int ns__echoItem(struct soap *, ns__Item *item, ns__echoItemResponse &result) { result.item = item; return SOAP_OK; }

int ns__getNames(struct soap *, int count, std::vector<std::string> &name) {
  for (int i = 1; i <= count; i++) name.push_back("name " + std::to_string(i));
  return SOAP_OK;
}

int ns__getNamesRpc(struct soap *soap, int count, std::vector<std::string> &name) { return ns__getNames(soap, count, name); }

int ns__toBytes(struct soap *soap, std::string text, ns__toBytesResponse &result) {
  result.bytes.__ptr = (unsigned char *) soap_strdup(soap, text.c_str());
  result.bytes.__size = text.size();
  return SOAP_OK;
}

int ns__fromBytes(struct soap *, xsd__base64Binary bytes, std::string &text) {
  text.assign((char *) bytes.__ptr, bytes.__size);
  return SOAP_OK;
}

int ns__whoAmI(struct soap *soap, std::string &name) {
  static int quota = 99;
  name = soap->header && soap->header->ns__user ? soap->header->ns__user : "nobody";
  soap_header(soap);
  soap->header->ns__user = NULL;
  soap->header->ns__quota = &quota;
  return SOAP_OK;
}

int ns__find(struct soap *soap, int id, int &) {
  soap_sender_fault(soap, "no such item", NULL);
  soap_faultdetail(soap);
  SOAP_ENV__Detail *detail = soap->version == 2 ? soap->fault->SOAP_ENV__Detail : soap->fault->detail;
  detail->ns__Missing = soap_new_set__ns__Missing(soap, id);
  return SOAP_FAULT;
}
