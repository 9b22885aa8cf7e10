import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.xml.ws.Holder;
import official.*;
import org.uddi.api_v3.*;

/** All 26 calls, through the classes that wsimport makes of the official WSDL. Arguments: a user and a password. */
public class WithOfficialStubs {
  static final UDDIInquiryPortType inquiry = new Registry().getInquiry();
  static final UDDIPublicationPortType publishing = new Registry().getPublishing();
  static final UDDISecurityPortType security = new Registry().getSecurity();
  static final String TYPES = "uddi:uddi.org:categorization:types";
  static final String OWN = "uddi:stubs.example:";
  static String token;

  static <T> T loggedIn(T request) throws Exception {
    request.getClass().getMethod("setAuthInfo", String.class).invoke(request, token);
    return request;
  }

  static <T> void say(String call, List<T> items, Function<T, Object> text) {
    System.out.println(call + ": " + items.stream().map(text).map(String::valueOf).collect(Collectors.joining(" | ")));
  }

  static Name named(String text) {
    var name = new Name();
    name.setValue(text);
    return name;
  }

  static KeyedReference reference(String tModelKey, String keyName, String keyValue) {
    var reference = new KeyedReference();
    reference.setTModelKey(tModelKey);
    reference.setKeyName(keyName);
    reference.setKeyValue(keyValue);
    return reference;
  }

  static TModel tModel(String key, String type) {
    var tModel = new TModel();
    tModel.setTModelKey(OWN + key);
    tModel.setName(named("Stubs " + key));
    tModel.setCategoryBag(new CategoryBag());
    tModel.getCategoryBag().getContent().add(new ObjectFactory().createKeyedReference(reference(TYPES, null, type)));
    return tModel;
  }

  static BindingTemplate binding(String key) {
    var binding = new BindingTemplate();
    binding.setBindingKey(OWN + key);
    binding.setAccessPoint(new AccessPoint());
    binding.getAccessPoint().setValue("https://orders.example/soap?a=1&b=2");
    var info = new TModelInstanceInfo();
    info.setTModelKey(OWN + "api");
    binding.setTModelInstanceDetails(new TModelInstanceDetails());
    binding.getTModelInstanceDetails().getTModelInstanceInfo().add(info);
    return binding;
  }

  static BusinessService service(String key) {
    var service = new BusinessService();
    service.setServiceKey(OWN + key);
    service.getName().add(named("Stubs " + key));
    service.setBindingTemplates(new BindingTemplates());
    service.getBindingTemplates().getBindingTemplate().add(binding(key + "-soap"));
    return service;
  }

  static BusinessEntity business(String key) {
    var business = new BusinessEntity();
    business.setBusinessKey(OWN + key);
    business.getName().addAll(List.of(named("Stubs " + key), named("Café & Cie")));
    return business;
  }

  static void saveAndVerify() throws Exception {
    var keys = KeyPairGenerator.getInstance("RSA").generateKeyPair();
    var tModels = loggedIn(new SaveTModel());
    tModels.getTModel().add(tModel("keygenerator", "keyGenerator"));
    tModels.getTModel().add(Signing.signed(tModel("api", "wsdlSpec"), TModel.class, keys));
    say("save_tModel", publishing.saveTModel(tModels).getTModel(), TModel::getTModelKey);

    var parent = business("parent");
    parent.setBusinessServices(new BusinessServices());
    parent.getBusinessServices().getBusinessService().addAll(List.of(service("orders"), service("quotes")));
    parent.getBusinessServices().getBusinessService().get(1).setBusinessKey("");
    var businesses = loggedIn(new SaveBusiness());
    businesses.getBusinessEntity().addAll(List.of(Signing.signed(parent, BusinessEntity.class, keys), business("child")));
    say("save_business", publishing.saveBusiness(businesses).getBusinessEntity(), BusinessEntity::getBusinessKey);

    var services = loggedIn(new SaveService());
    for (var service : List.of(service("billing"), service("spare"))) {
      service.setBusinessKey(OWN + "child");
      services.getBusinessService().add(Signing.signed(service, BusinessService.class, keys));
    }
    say("save_service", publishing.saveService(services).getBusinessService(), BusinessService::getServiceKey);

    var binding = binding("rest");
    binding.setServiceKey(OWN + "spare");
    var bindings = loggedIn(new SaveBinding());
    bindings.getBindingTemplate().add(Signing.signed(binding, BindingTemplate.class, keys));
    say("save_binding", publishing.saveBinding(bindings).getBindingTemplate(), BindingTemplate::getBindingKey);

    var getTModel = new GetTModelDetail();
    getTModel.getTModelKey().add(OWN + "api");
    var getBusiness = new GetBusinessDetail();
    getBusiness.getBusinessKey().add(OWN + "parent");
    var getService = new GetServiceDetail();
    getService.getServiceKey().addAll(List.of(OWN + "billing", OWN + "spare"));
    var getBinding = new GetBindingDetail();
    getBinding.getBindingKey().add(OWN + "rest");
    Function<Object, Object> verdict =
        entity -> {
          try {
            return Signing.verifies(entity, keys.getPublic()) ? "verifies" : "void";
          } catch (Exception error) {
            throw new IllegalStateException(error);
          }
        };
    say("get_tModelDetail", inquiry.getTModelDetail(getTModel).getTModel(), verdict::apply);
    say("get_businessDetail", inquiry.getBusinessDetail(getBusiness).getBusinessEntity(), verdict::apply);
    say("get_serviceDetail", inquiry.getServiceDetail(getService).getBusinessService(), verdict::apply);
    say("get_bindingDetail", inquiry.getBindingDetail(getBinding).getBindingTemplate(), verdict::apply);
  }

  static void find() throws Exception {
    var business = new FindBusiness();
    business.getName().add(named("Café & Cie"));
    business.setListHead(2);
    var businesses = inquiry.findBusiness(business);
    say("find_business", businesses.getBusinessInfos().getBusinessInfo(), BusinessInfo::getBusinessKey);
    System.out.println("actualCount: " + businesses.getListDescription().getActualCount());

    var tModel = new FindTModel();
    tModel.setName(named("Stubs api"));
    say("find_tModel", inquiry.findTModel(tModel).getTModelInfos().getTModelInfo(), TModelInfo::getTModelKey);

    var service = new FindService();
    service.setBusinessKey(OWN + "parent");
    service.setFindTModel(tModel);
    say("find_service", inquiry.findService(service).getServiceInfos().getServiceInfo(), ServiceInfo::getServiceKey);

    var binding = new FindBinding();
    binding.setServiceKey(OWN + "spare");
    binding.setFindTModel(tModel);
    say("find_binding", inquiry.findBinding(binding).getBindingTemplate(), BindingTemplate::getBindingKey);

    var operational = new GetOperationalInfo();
    operational.getEntityKey().add(OWN + "child");
    say(
        "get_operationalInfo",
        inquiry.getOperationalInfo(operational).getOperationalInfo(),
        info -> info.getModified().compare(info.getModifiedIncludingChildren()) < 0 ? "a child is newer" : "not so");
  }

  static PublisherAssertion assertion(String keyValue) {
    var assertion = new PublisherAssertion();
    assertion.setFromKey(OWN + "parent");
    assertion.setToKey(OWN + "child");
    assertion.setKeyedReference(reference("uddi:uddi.org:relationships", "", keyValue));
    return assertion;
  }

  static void relate() throws Exception {
    Function<PublisherAssertion, Object> value = one -> one.getKeyedReference().getKeyValue();
    var set = new Holder<List<PublisherAssertion>>(new ArrayList<>(List.of(assertion("identity"))));
    publishing.setPublisherAssertions(token, set);
    say("set_publisherAssertions", set.value, value);
    var add = loggedIn(new AddPublisherAssertions());
    add.getPublisherAssertion().add(assertion("parent-child"));
    publishing.addPublisherAssertions(add);
    var delete = loggedIn(new DeletePublisherAssertions());
    delete.getPublisherAssertion().add(assertion("identity"));
    publishing.deletePublisherAssertions(delete);
    say("get_publisherAssertions", publishing.getPublisherAssertions(token), value);
    say(
        "get_assertionStatusReport",
        publishing.getAssertionStatusReport(token, CompletionStatus.STATUS_COMPLETE),
        item -> item.getKeysOwned().getContent().get(1).getValue());
    var related = new FindRelatedBusinesses();
    related.setFromKey(OWN + "parent");
    say(
        "find_relatedBusinesses",
        inquiry.findRelatedBusinesses(related).getRelatedBusinessInfos().getRelatedBusinessInfo(),
        RelatedBusinessInfo::getBusinessKey);
  }

  static void delete() throws Exception {
    var binding = loggedIn(new DeleteBinding());
    binding.getBindingKey().add(OWN + "rest");
    publishing.deleteBinding(binding);
    var service = loggedIn(new DeleteService());
    service.getServiceKey().add(OWN + "billing");
    publishing.deleteService(service);
    var business = loggedIn(new DeleteBusiness());
    business.getBusinessKey().add(OWN + "parent");
    publishing.deleteBusiness(business);
    var tModel = loggedIn(new DeleteTModel());
    tModel.getTModelKey().add(OWN + "api");
    publishing.deleteTModel(tModel);
    var get = loggedIn(new GetRegisteredInfo());
    get.setInfoSelection(InfoSelection.HIDDEN);
    var left = publishing.getRegisteredInfo(get);
    say("get_registeredInfo", left.getTModelInfos().getTModelInfo(), TModelInfo::getTModelKey);
    say("left", left.getBusinessInfos().getBusinessInfo(), info -> info.getServiceInfos().getServiceInfo().size());
  }

  public static void main(String[] arguments) throws Exception {
    var login = new GetAuthToken();
    login.setUserID(arguments[0]);
    login.setCred(arguments[1]);
    token = security.getAuthToken(login).getAuthInfo();
    saveAndVerify();
    find();
    relate();
    delete();
    security.discardAuthToken(loggedIn(new DiscardAuthToken()));
    try {
      publishing.getPublisherAssertions(token);
    } catch (DispositionReportFaultMessage fault) {
      say("fault", fault.getFaultInfo().getResult(), result -> result.getErrInfo().getErrCode());
    }
  }
}
