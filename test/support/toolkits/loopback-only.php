<?php
// SoapClient loads a WSDL and its schemas through libxml, which asks here first.
libxml_set_external_entity_loader(function ($publicId, $location) {
    $host = parse_url($location, PHP_URL_HOST);
    if (in_array($host, [null, '127.0.0.1', '[::1]', 'localhost'], true)) return $location;
    fwrite(STDERR, "Refused to reach $host, which is not loopback.\n");
    exit(1);
});
