import org.uddi.api_v3.*;
import registry.uddi.inquiry_v3.InquiryService;
import registry.uddi.publishing_v3.PublishingService;
import registry.uddi.security_v3.SecurityService;

/** Calls each endpoint through the classes that wsimport makes of its ?wsdl. Arguments: a user and a password. */
public class WithOwnWsdl {
  public static void main(String[] arguments) throws Exception {
    var security = new SecurityService().getSecurityPort();
    var login = new GetAuthToken();
    login.setUserID(arguments[0]);
    login.setCred(arguments[1]);
    var token = security.getAuthToken(login).getAuthInfo();

    var name = new Name();
    name.setValue(arguments[0] + " Café");
    name.setLang("fr");
    var business = new BusinessEntity();
    business.getName().add(name);
    var save = new SaveBusiness();
    save.setAuthInfo(token);
    save.getBusinessEntity().add(business);
    new PublishingService().getPublishingPort().saveBusiness(save);

    var find = new FindBusiness();
    find.getName().add(name);
    var found = new InquiryService().getInquiryPort().findBusiness(find).getBusinessInfos().getBusinessInfo();
    System.out.println("found: " + found.get(0).getName().get(0).getValue());

    var discard = new DiscardAuthToken();
    discard.setAuthInfo(token);
    security.discardAuthToken(discard);
  }
}
