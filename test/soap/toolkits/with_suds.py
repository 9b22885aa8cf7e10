"""A publisher's session through suds, which leaves out every empty attribute. Arguments: URL, user, password."""
import sys

from suds import WebFault
from suds.client import Client
from suds.sudsobject import Factory

url, user, password = sys.argv[1:]
RELATIONSHIPS = "uuid:807A2C6A-EE22-470D-ADC7-E0424A337C03"

# Unwrapped, a call has no place for the attributes of its own element.
inquiry = Client(f"{url}/uddi/inquiry?wsdl", cache=None, unwrap=False)
publishing = Client(f"{url}/uddi/publishing?wsdl", cache=None, unwrap=False)


def ask(call, **content):
    return getattr(inquiry.service, call)({"_generic": "2.0", **content})


def publish(call, **content):
    return getattr(publishing.service, call)({"_generic": "2.0", "authInfo": token, **content})


def named(text):
    name = Factory.property("name", text)
    name._lang = "fr"
    return name


def found():
    infos = ask("find_business", name=[user]).businessInfos
    return [info.name[0] for info in infos.businessInfo] if infos else []


token = publishing.service.get_authToken({"_generic": "2.0", "_userID": user, "_cred": password}).authInfo

tmodel_key = publish("save_tModel", tModel=[{"_tModelKey": "", "name": named("Commandes")}]).tModel[0]._tModelKey
binding = {
    "_bindingKey": "",
    "accessPoint": "https://orders.example/soap?a=1&b=2",
    "tModelInstanceDetails": {"tModelInstanceInfo": [{"_tModelKey": tmodel_key}]},
}
service = {"_serviceKey": "", "name": [named("Commandes")], "bindingTemplates": {"bindingTemplate": [binding]}}
businesses = [
    {"_businessKey": "", "name": [named(f"{user} Café & Cie")], "businessServices": {"businessService": [service]}},
    {"_businessKey": "", "name": [named(f"{user} Fille")]},
]
keys = [one._businessKey for one in publish("save_business", businessEntity=businesses).businessEntity]
print("found:", " | ".join(found()))

business = ask("get_businessDetail", businessKey=keys).businessEntity[0]
# suds does not write the language of a text that it has read.
business.name = [named(str(business.name[0]))]
business = publish("save_business", businessEntity=[business]).businessEntity[0]
print("language:", business.name[0].lang)
service_key = business.businessServices.businessService[0]._serviceKey
bindings = ask("find_binding", _serviceKey=service_key, tModelBag={"tModelKey": [tmodel_key]})
access_point = bindings.bindingTemplate[0].accessPoint
print("accessPoint:", access_point._URLType, access_point.value)

reference = {"_tModelKey": RELATIONSHIPS, "_keyName": "owns", "_keyValue": "parent-child"}
assertion = {"fromKey": keys[0], "toKey": keys[1], "keyedReference": reference}
publish("add_publisherAssertions", publisherAssertion=[assertion])
print("assertion:", publish("get_assertionStatusReport").assertionStatusItem[0]._completionStatus)
related = ask("find_relatedBusinesses", businessKey=keys[0])
print("related:", related.relatedBusinessInfos.relatedBusinessInfo[0].name[0])

publish("delete_publisherAssertions", publisherAssertion=[assertion])
publish("delete_tModel", tModelKey=[tmodel_key])
print("deleted:", publish("delete_business", businessKey=keys).result[0].errInfo._errCode)
print("left:", len(found()))
try:
    ask("get_businessDetail", businessKey=keys)
except WebFault as error:
    print("fault:", error.fault.detail.dispositionReport.result.errInfo._errCode)
publish("discard_authToken")
