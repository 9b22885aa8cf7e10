"""Calls each v3 endpoint through its ?wsdl. Arguments: the registry's URL, two users, their password and a signed tModel's key."""
import sys

from zeep import Client

url, user, heir, password, signed = sys.argv[1:]
inquiry, publishing, security, custody, subscription = (
    Client(f"{url}/uddi/v3/{name}?wsdl").service
    for name in ("inquiry", "publishing", "security", "custody", "subscription")
)

token = security.get_authToken(userID=user, cred=password)
name = [{"_value_1": f"{user} Café", "lang": "fr"}]
saved = publishing.save_business(authInfo=token, businessEntity=[{"name": name}])
print("found:", inquiry.find_business(name=name).businessInfos.businessInfo[0].name[0]._value_1)
print("signatures:", len(inquiry.get_tModelDetail(tModelKey=[signed]).tModel[0].Signature))

wanted = {"subscriptionFilter": {"find_business": {"name": name}}}
key = subscription.save_subscription(authInfo=token, subscription=[wanted])[0].subscriptionKey
first = subscription.get_subscriptionResults(authInfo=token, subscriptionKey=key, coveragePeriod={"startPoint": "2000-01-01T00:00:00Z"})
print("changed:", first.businessList.businessInfos.businessInfo[0].name[0]._value_1)

keys = [saved.businessEntity[0].businessKey]
heirs = security.get_authToken(userID=heir, cred=password)
given = custody.get_transferToken(authInfo=token, keyBag={"key": keys})
custody.transfer_entities(authInfo=heirs, transferToken={part: given[part] for part in given}, keyBag={"key": keys})
print("owner:", inquiry.get_operationalInfo(entityKey=keys).operationalInfo[0].authorizedName)
publishing.delete_business(authInfo=heirs, businessKey=keys)

since = {"startPoint": first.coveragePeriod.endPoint}
second = subscription.get_subscriptionResults(authInfo=token, subscriptionKey=key, coveragePeriod=since)
print("deleted:", len(second.keyBag[0].businessKey))
subscription.delete_subscription(authInfo=token, subscriptionKey=[key])
print("left:", inquiry.find_business(name=name).listDescription.actualCount)
security.discard_authToken(authInfo=token)
