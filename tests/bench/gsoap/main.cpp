// Reads a list of invoices from the named file, and prints the median times of reading and writing it in memory.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

#include "soapH.h"
#include "t.nsmap"

const int ROUNDS = 51;

template <typename Job> double median_ms(Job job) {
  std::vector<double> times;
  for (int round = 0; round < ROUNDS; round++) {
    // A tree needs no search for shared values, which is gSOAP's quickest way.
    soap context(SOAP_XML_TREE | SOAP_C_UTFSTRING);
    auto start = std::chrono::steady_clock::now();
    if (job(&context) != SOAP_OK) {
      soap_stream_fault(&context, std::cerr);
      exit(1);
    }
    times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[ROUNDS / 2];
}

int main(int, char** arguments) {
  std::ifstream file(arguments[1]);
  const std::string xml(std::istreambuf_iterator<char>(file), {});
  t__InvoiceList list;
  double read = median_ms([&](soap* context) {
    std::istringstream in(xml);
    context->is = &in;
    return soap_read_t__InvoiceList(context, &list);
  });
  double write = median_ms([&](soap* context) {
    std::ostringstream out;
    context->os = &out;
    return soap_write_t__InvoiceList(context, &list);
  });
  std::cout << "{\"records\":" << list.item.size() << ",\"read\":" << read << ",\"write\":" << write << "}\n";
}
