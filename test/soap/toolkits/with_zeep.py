"""A publisher's session through zeep. Arguments: the registry's URL, a user and a password."""
import sys
from urllib.parse import urlparse

from zeep import Client, Transport
from zeep.exceptions import Fault

url, user, password = sys.argv[1:]
RELATIONSHIPS = "uuid:807A2C6A-EE22-470D-ADC7-E0424A337C03"
V2 = {"generic": "2.0"}


class LoopbackTransport(Transport):
    def load(self, location):
        if urlparse(location).hostname != "127.0.0.1":
            raise RuntimeError(f"Refused to fetch {location}, which is not on loopback.")
        return super().load(location)


inquiry = Client(f"{url}/uddi/inquiry?wsdl", transport=LoopbackTransport()).service
publishing = Client(f"{url}/uddi/publishing?wsdl", transport=LoopbackTransport()).service

token = publishing.get_authToken(userID=user, cred=password, **V2).authInfo
auth = {"authInfo": token, **V2}


def named(text):
    return {"_value_1": text, "lang": "fr"}


def found():
    infos = inquiry.find_business(name=[{"_value_1": user}], **V2).businessInfos
    return [info.name[0]._value_1 for info in infos.businessInfo] if infos else []


saved = publishing.save_tModel(tModel=[{"tModelKey": "", "name": named("Commandes")}], **auth)
tmodel_key = saved.tModel[0].tModelKey
binding = {
    "bindingKey": "",
    "accessPoint": {"_value_1": "https://orders.example/soap?a=1&b=2", "URLType": "https"},
    "tModelInstanceDetails": {"tModelInstanceInfo": [{"tModelKey": tmodel_key}]},
}
service = {"serviceKey": "", "name": [named("Commandes")], "bindingTemplates": {"bindingTemplate": [binding]}}
businesses = [
    {"businessKey": "", "name": [named(f"{user} Café & Cie")], "businessServices": {"businessService": [service]}},
    {"businessKey": "", "name": [named(f"{user} Fille")]},
]
keys = [one.businessKey for one in publishing.save_business(businessEntity=businesses, **auth).businessEntity]
print("found:", " | ".join(found()))

business = inquiry.get_businessDetail(businessKey=keys, **V2).businessEntity[0]
business = publishing.save_business(businessEntity=[business], **auth).businessEntity[0]
print("language:", business.name[0].lang)
service_key = business.businessServices.businessService[0].serviceKey
bindings = inquiry.find_binding(serviceKey=service_key, tModelBag={"tModelKey": [tmodel_key]}, **V2)
access_point = bindings.bindingTemplate[0].accessPoint
print("accessPoint:", access_point.URLType, access_point._value_1)

reference = {"tModelKey": RELATIONSHIPS, "keyName": "owns", "keyValue": "parent-child"}
assertion = {"fromKey": keys[0], "toKey": keys[1], "keyedReference": reference}
publishing.add_publisherAssertions(publisherAssertion=[assertion], **auth)
print("assertion:", publishing.get_assertionStatusReport(**auth).assertionStatusItem[0].completionStatus)
related = inquiry.find_relatedBusinesses(businessKey=keys[0], **V2)
print("related:", related.relatedBusinessInfos.relatedBusinessInfo[0].name[0]._value_1)

publishing.delete_publisherAssertions(publisherAssertion=[assertion], **auth)
publishing.delete_tModel(tModelKey=[tmodel_key], **auth)
print("deleted:", publishing.delete_business(businessKey=keys, **auth).result[0].errInfo.errCode)
print("left:", len(found()))
try:
    inquiry.get_businessDetail(businessKey=keys, **V2)
except Fault as fault:
    print("fault:", fault.detail.find(".//{*}errInfo").get("errCode"))
publishing.discard_authToken(**auth)
