import java.util.List;
import java.util.stream.Collectors;
import org.uddi.api_v2.*;
import registry.uddi.inquiry.Inquiry;
import registry.uddi.inquiry.InquiryService;
import registry.uddi.publishing.Publishing;
import registry.uddi.publishing.PublishingService;

/** A publisher's session through the classes that wsimport makes. Arguments: a user and a password. */
public class WithJaxWs {
  static final String RELATIONSHIPS = "uuid:807A2C6A-EE22-470D-ADC7-E0424A337C03";
  static final Inquiry inquiry = new InquiryService().getInquiryPort();
  static final Publishing publishing = new PublishingService().getPublishingPort();
  static String token;

  static <T> T v2(T request) throws Exception {
    request.getClass().getMethod("setGeneric", String.class).invoke(request, "2.0");
    return request;
  }

  static <T> T loggedIn(T request) throws Exception {
    request.getClass().getMethod("setAuthInfo", String.class).invoke(request, token);
    return v2(request);
  }

  static Name named(String text) {
    var name = new Name();
    name.setValue(text);
    name.setLang("fr");
    return name;
  }

  static List<String> found(String start) throws Exception {
    var find = v2(new FindBusiness());
    find.getName().add(named(start));
    var infos = inquiry.findBusiness(find).getBusinessInfos().getBusinessInfo();
    return infos.stream().map(info -> info.getName().get(0).getValue()).collect(Collectors.toList());
  }

  static String saveTModel() throws Exception {
    var tModel = new TModel();
    tModel.setName(named("Commandes"));
    var save = loggedIn(new SaveTModel());
    save.getTModel().add(tModel);
    return publishing.saveTModel(save).getTModel().get(0).getTModelKey();
  }

  static BusinessService serviceWith(String tModelKey) {
    var accessPoint = new AccessPoint();
    accessPoint.setValue("https://orders.example/soap?a=1&b=2");
    var instance = new TModelInstanceInfo();
    instance.setTModelKey(tModelKey);
    var binding = new BindingTemplate();
    binding.setAccessPoint(accessPoint);
    binding.setTModelInstanceDetails(new TModelInstanceDetails());
    binding.getTModelInstanceDetails().getTModelInstanceInfo().add(instance);
    var service = new BusinessService();
    service.getName().add(named("Commandes"));
    service.setBindingTemplates(new BindingTemplates());
    service.getBindingTemplates().getBindingTemplate().add(binding);
    return service;
  }

  static List<String> saveBusinesses(String user, BusinessService service) throws Exception {
    var parent = new BusinessEntity();
    parent.getName().add(named(user + " Café & Cie"));
    parent.setBusinessServices(new BusinessServices());
    parent.getBusinessServices().getBusinessService().add(service);
    var child = new BusinessEntity();
    child.getName().add(named(user + " Fille"));
    var save = loggedIn(new SaveBusiness());
    save.getBusinessEntity().addAll(List.of(parent, child));
    var saved = publishing.saveBusiness(save).getBusinessEntity();
    return saved.stream().map(BusinessEntity::getBusinessKey).collect(Collectors.toList());
  }

  static void relate(String fromKey, String toKey) throws Exception {
    var reference = new KeyedReference();
    reference.setTModelKey(RELATIONSHIPS);
    reference.setKeyName("owns");
    reference.setKeyValue("parent-child");
    var assertion = new PublisherAssertion();
    assertion.setFromKey(fromKey);
    assertion.setToKey(toKey);
    assertion.setKeyedReference(reference);
    var add = loggedIn(new AddPublisherAssertions());
    add.getPublisherAssertion().add(assertion);
    publishing.addPublisherAssertions(add);

    var report = publishing.getAssertionStatusReport(loggedIn(new GetAssertionStatusReport()));
    System.out.println("assertion: " + report.getAssertionStatusItem().get(0).getCompletionStatus());
    var find = v2(new FindRelatedBusinesses());
    find.setBusinessKey(fromKey);
    var related = inquiry.findRelatedBusinesses(find).getRelatedBusinessInfos().getRelatedBusinessInfo();
    System.out.println("related: " + related.get(0).getName().get(0).getValue());

    var delete = loggedIn(new DeletePublisherAssertions());
    delete.getPublisherAssertion().add(assertion);
    publishing.deletePublisherAssertions(delete);
  }

  static String codeOf(DispositionReport report) {
    return report.getResult().get(0).getErrInfo().getErrCode();
  }

  public static void main(String[] args) throws Exception {
    var user = args[0];
    var login = v2(new GetAuthToken());
    login.setUserID(user);
    login.setCred(args[1]);
    token = publishing.getAuthToken(login).getAuthInfo();

    var tModelKey = saveTModel();
    var keys = saveBusinesses(user, serviceWith(tModelKey));
    System.out.println("found: " + String.join(" | ", found(user)));

    var get = v2(new GetBusinessDetail());
    get.getBusinessKey().addAll(keys);
    var business = inquiry.getBusinessDetail(get).getBusinessEntity().get(0);
    var again = loggedIn(new SaveBusiness());
    again.getBusinessEntity().add(business);
    business = publishing.saveBusiness(again).getBusinessEntity().get(0);
    System.out.println("language: " + business.getName().get(0).getLang());
    var findBinding = v2(new FindBinding());
    findBinding.setServiceKey(business.getBusinessServices().getBusinessService().get(0).getServiceKey());
    var accessPoint = inquiry.findBinding(findBinding).getBindingTemplate().get(0).getAccessPoint();
    System.out.println("accessPoint: " + accessPoint.getURLType() + " " + accessPoint.getValue());

    relate(keys.get(0), keys.get(1));

    var deleteTModel = loggedIn(new DeleteTModel());
    deleteTModel.getTModelKey().add(tModelKey);
    publishing.deleteTModel(deleteTModel);
    var delete = loggedIn(new DeleteBusiness());
    delete.getBusinessKey().addAll(keys);
    System.out.println("deleted: " + codeOf(publishing.deleteBusiness(delete)));
    System.out.println("left: " + found(user).size());
    try {
      inquiry.getBusinessDetail(get);
    } catch (registry.uddi.inquiry.DispositionReport fault) {
      System.out.println("fault: " + codeOf(fault.getFaultInfo()));
    }
    publishing.discardAuthToken(loggedIn(new DiscardAuthToken()));
  }
}
