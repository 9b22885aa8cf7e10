"""Calls each v3 endpoint through its ?wsdl. Arguments: the registry's URL, a user, a password and a signed tModel's key."""
import sys

from zeep import Client

url, user, password, signed = sys.argv[1:]
inquiry, publishing, security = (
    Client(f"{url}/uddi/v3/{name}?wsdl").service for name in ("inquiry", "publishing", "security")
)

token = security.get_authToken(userID=user, cred=password)
name = [{"_value_1": f"{user} Café", "lang": "fr"}]
saved = publishing.save_business(authInfo=token, businessEntity=[{"name": name}])
print("found:", inquiry.find_business(name=name).businessInfos.businessInfo[0].name[0]._value_1)
print("signatures:", len(inquiry.get_tModelDetail(tModelKey=[signed]).tModel[0].Signature))
publishing.delete_business(authInfo=token, businessKey=[saved.businessEntity[0].businessKey])
print("left:", inquiry.find_business(name=name).listDescription.actualCount)
security.discard_authToken(authInfo=token)
