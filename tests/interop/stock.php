<?php
// Serves fixtures/stock_encoded.wsdl.
class Store {
  private $caller = "nobody";

  function Caller($name) {
    $this->caller = $name;
  }

  function reserve($parts, $times) {
    if ($times > 9) throw new SoapFault("Server", "Not that many", null, $parts[0], "OutOfStock");
    foreach ($parts as $part) $part->count *= $times;
    $GLOBALS["server"]->addSoapHeader(new SoapHeader("urn:example:stock", "Depot", "for $this->caller"));
    // PHP writes the second mention of an object as a reference.
    return [...$parts, ...array_slice($parts, 0, 1)];
  }

  function reset() {}
}

$server = new SoapServer(__DIR__ . "/../../fixtures/stock_encoded.wsdl", ["cache_wsdl" => WSDL_CACHE_NONE]);
$server->setClass("Store");
$server->handle();
