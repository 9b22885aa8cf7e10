<?php
// A publisher's session through PHP's SoapClient. Arguments: the registry's URL, a user and a password.
[, $url, $user, $password] = $argv;
const RELATIONSHIPS = 'uuid:807A2C6A-EE22-470D-ADC7-E0424A337C03';
const V2 = ['generic' => '2.0'];

$options = ['features' => SOAP_SINGLE_ELEMENT_ARRAYS];
$inquiry = new SoapClient("$url/uddi/inquiry?wsdl", $options);
$publishing = new SoapClient("$url/uddi/publishing?wsdl", $options);

$auth = ['authInfo' => $publishing->get_authToken(['userID' => $user, 'cred' => $password] + V2)->authInfo] + V2;
$named = fn($text) => ['_' => $text, 'lang' => 'fr'];
$found = fn() => array_map(
    fn($info) => $info->name[0]->_,
    $inquiry->find_business(['name' => [['_' => $user]]] + V2)->businessInfos->businessInfo ?? [],
);

$saved = $publishing->save_tModel(['tModel' => [['tModelKey' => '', 'name' => $named('Commandes')]]] + $auth);
$tModelKey = $saved->tModel[0]->tModelKey;
$binding = [
    'bindingKey' => '',
    'accessPoint' => ['_' => 'https://orders.example/soap?a=1&b=2', 'URLType' => 'https'],
    'tModelInstanceDetails' => ['tModelInstanceInfo' => [['tModelKey' => $tModelKey]]],
];
$service = ['serviceKey' => '', 'name' => [$named('Commandes')], 'bindingTemplates' => ['bindingTemplate' => [$binding]]];
$businesses = [
    ['businessKey' => '', 'name' => [$named("$user Café & Cie")], 'businessServices' => ['businessService' => [$service]]],
    ['businessKey' => '', 'name' => [$named("$user Fille")]],
];
$keys = array_column($publishing->save_business(['businessEntity' => $businesses] + $auth)->businessEntity, 'businessKey');
echo 'found: ', implode(' | ', $found()), "\n";

$business = $inquiry->get_businessDetail(['businessKey' => $keys] + V2)->businessEntity[0];
$business = $publishing->save_business(['businessEntity' => [$business]] + $auth)->businessEntity[0];
echo 'language: ', $business->name[0]->lang, "\n";
$serviceKey = $business->businessServices->businessService[0]->serviceKey;
$bindings = $inquiry->find_binding(['serviceKey' => $serviceKey, 'tModelBag' => ['tModelKey' => [$tModelKey]]] + V2);
$accessPoint = $bindings->bindingTemplate[0]->accessPoint;
echo "accessPoint: $accessPoint->URLType $accessPoint->_\n";

$reference = ['tModelKey' => RELATIONSHIPS, 'keyName' => 'owns', 'keyValue' => 'parent-child'];
$assertions = ['publisherAssertion' => [['fromKey' => $keys[0], 'toKey' => $keys[1], 'keyedReference' => $reference]]];
$publishing->add_publisherAssertions($assertions + $auth);
echo 'assertion: ', $publishing->get_assertionStatusReport($auth)->assertionStatusItem[0]->completionStatus, "\n";
$related = $inquiry->find_relatedBusinesses(['businessKey' => $keys[0]] + V2);
echo 'related: ', $related->relatedBusinessInfos->relatedBusinessInfo[0]->name[0]->_, "\n";

$publishing->delete_publisherAssertions($assertions + $auth);
$publishing->delete_tModel(['tModelKey' => [$tModelKey]] + $auth);
echo 'deleted: ', $publishing->delete_business(['businessKey' => $keys] + $auth)->result[0]->errInfo->errCode, "\n";
echo 'left: ', count($found()), "\n";
try {
    $inquiry->get_businessDetail(['businessKey' => $keys] + V2);
} catch (SoapFault $fault) {
    // SoapClient drops the attributes in a fault's detail.
    echo 'fault: ', strtok($fault->faultstring, ':'), "\n";
}
$publishing->discard_authToken($auth);
