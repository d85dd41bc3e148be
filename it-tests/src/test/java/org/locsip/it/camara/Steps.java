package org.locsip.it.camara;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.locsip.it.camara.Network.INSIDE;
import static org.locsip.it.camara.Network.OUTSIDE;
import static org.locsip.it.camara.Network.SUBSCRIPTIONS;
import static org.locsip.it.camara.Network.TYPE;

import com.google.gson.JsonArray;
import io.cucumber.java.en.Given;
import io.cucumber.java.en.Then;
import io.cucumber.java.en.When;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.locsip.it.harness.Xml;

/**
 * What the steps of CAMARA's feature files mean here. Cucumber makes one for each scenario. A
 * request leaves only when its answer is needed, as one scenario edits it after "is sent".
 */
public final class Steps {
  private static final String BODY = "^the request (?:body )?property \"([^\"]+)\" ";
  private static final String DEVICE = "^the request body property \"[^\"]+\\.device\" ";
  private static final String AREA = "^the request body property \"\\$.area\" is set ";
  private static final String AUTHORIZATION = "^(?:the )?header \"Authorization\" ";
  private static final String ANSWER = "^the response property \"([^\"]+)\" ";
  private static final String PATH = "^(?:the )?path parameter \"subscriptionId\" is set to ";

  /** For each member, a value that its schema forbids. */
  private static final Map<String, String> MALFORMED =
      Map.of(
          "phoneNumber", "'0555 0100'",
          "ipv4Address", "{'publicAddress': '192.0.2.256', 'publicPort': 80}",
          "ipv6Address", "'2001:db8::1::2'",
          "networkAccessIdentifier", "5",
          "areaType", "'SQUARE'",
          "latitude", "91",
          "longitude", "-181",
          "radius", "0",
          "maxAge", "1.5");

  private final Network network = CamaraIT.network;
  private final String correlator = UUID.randomUUID().toString();
  private Network.Phone phone;
  private String api;
  private String detail = "$";
  private String token;
  private Json body;
  private String rawBody;
  private String id = "none";
  private String operation;
  private Instant sentAt;
  private HttpResponse<String> answer;
  private Network.Post post;

  // The background, and what holds without any action

  @Given("^the resource +\"/([a-z-]+)/v.*$")
  public void resource(String name) {
    api = name;
    phone = network.new Phone().admitting().at(INSIDE);
    body = name.endsWith("retrieval") ? phone.retrieval() : phone.verification();
    if (name.startsWith("geofencing")) {
      detail = "$.config.subscriptionDetail";
      body = phone.subscription("area-entered");
    }
  }

  @Given("an environment at \"apiRoot\"")
  @Given("the header \"Content-Type\" is set to \"application\\/json\"")
  @Given("^the header \"x-correlator\" complies with the schema at .*$")
  @Given("^the request body is (?:set to a valid request body|(?:set by .* )?compliant with .*)$")
  @Given("^a valid (?:geofencing )?subscription request body$")
  @Given("^a valid testing device supported by the service.* in the request body$")
  @Given("^the testing device, .* within a surface of certain area$")
  @Given(DEVICE + "is (?:also )?set to a valid .*$")
  @Given(AREA + "to a valid area covered by the service(?: where the device is located)?$")
  @Given("^the request body property \"\\$.area.center\" is set to a location covered .*$")
  @Given("that subscriptions are created synchronously")
  @Given("the API supports initial events to be sent")
  @Given("the API provider only allows one event to be subscribed per subscription request")
  @Given("that some types of device identifiers are not supported by the implementation")
  @Given("^that the service is not available for all devices .*$")
  @Given("that there is a minimum radius allowed by the implementation")
  public void holdsByDefault() {}

  @Given("that subscriptions are created asynchronously")
  @Given("at least 2 types of device identifiers are supported by the implementation")
  @Given(DEVICE + "includes several identifiers, .*$")
  public void doesNotHold() {
    abort();
  }

  // Tokens

  @Given(AUTHORIZATION + "is set to a valid access token(?: which does not identify .*)?$")
  public void twoLegged() {
    token = network.accessToken("scenarios");
  }

  @Given(AUTHORIZATION + "is set to a valid access token identifying a device$")
  public void threeLegged() {
    token = network.accessToken("scenarios", "phone_number", phone.number);
  }

  @Given(AUTHORIZATION + "is removed$")
  @Given("the request does not include the \"Authorization\" header")
  public void noToken() {
    token = null;
  }

  @Given(AUTHORIZATION + "is set without a token$")
  public void emptyToken() {
    token = "";
  }

  @Given(AUTHORIZATION + "is set to .* expired access token$")
  @Given("^a valid geofencing subscription request body and header \"Authorization\" is expired$")
  public void expiredToken() {
    token = network.accessToken("scenarios", "exp", Instant.now().getEpochSecond() - 30);
  }

  @Given(AUTHORIZATION + "(?:(?:is )?set to an invalid access|is not set to valid) token$")
  public void anotherServicesToken() {
    token = network.accessToken("scenarios", "aud", "billing");
  }

  @Given(AUTHORIZATION + "is set to a malformed token$")
  public void malformedToken() {
    token = "not.a.token";
  }

  @Given(AUTHORIZATION + "is set to an access token without the required scope$")
  public void tokenWithoutScope() {
    token = network.accessToken("scenarios", "scope", "geofencing-subscriptions:read");
  }

  // Devices

  @Given(DEVICE + "is compliant with the schema,? but does not identify .*$")
  public void unknownDevice() {
    use(network.new Phone());
  }

  @Given("^a valid testing device .*(?:cannot be located .*|no historical location information)$")
  public void deviceWithoutLocation() {
    use(network.new Phone().admitting());
  }

  @Given("^(?:a valid|the) testing device.* for some time$")
  public void deviceWithOldLocation() {
    deviceWithoutLocation();
    phone.publisher.publish(
        Xml.pidf(Xml.circle(INSIDE, 16.4, 50), Instant.now().minusSeconds(600)));
  }

  @Given("^a valid device, .* for which the service is not applicable$")
  public void anotherOperatorsDevice() {
    body.setText(detail + ".device.phoneNumber", "+4366012345");
  }

  @Given(DEVICE + "only includes device identifiers not supported by the implementation$")
  public void deviceByAddress() {
    body.set(
        detail + ".device",
        "{'ipv4Address': {'publicAddress': '192.0.2.1', 'publicPort': 1}, 'ipv6Address': '::2'}");
  }

  private void use(Network.Phone other) {
    phone = other;
    body.setText(detail + ".device.phoneNumber", phone.number);
  }

  // The request's body

  @Given("the request body is not included")
  public void noBody() {
    body = null;
  }

  @Given("the request body is set to {string}")
  public void bodyIs(String json) {
    body = Json.of(json);
  }

  @Given("^the request body is not compliant with the schema .*$")
  public void bodyWithoutConfig() {
    body.set("$.config", null);
  }

  @Given("^the \"maxAge\" is set to (\\w+)$")
  public void bareMaxAge(String text) {
    rawBody = body.set("$.maxAge", 0).toString().replace(":0}", ":" + text + "}");
  }

  @Given(BODY + "is set to: (.*)$")
  @Given(BODY + "is (?:set|equal) to (\"\\w+\")$")
  @Given("^a valid subscription request body with property \"([^\"]+)\" set to (\\w+)$")
  public void set(String path, String json) {
    body.set(path, json);
  }

  @Given(BODY + "is not included$")
  public void remove(String path) {
    body.set(path, null);
  }

  @Given(BODY + "does not comply with the OAS schema at .*$")
  public void spoil(String path) {
    body.set(path, MALFORMED.get(path.substring(path.lastIndexOf('.') + 1)));
  }

  @Given(BODY + "is not equal to \"(\\w+)\"$")
  public void setToAnother(String path, String value) {
    body.setText(path, Map.of("HTTP", "MQTT5", "ACCESSTOKEN", "PLAIN", "bearer", "mac").get(value));
  }

  @Given(BODY + "is (?:included|set to a value shorter than that time)$")
  public void aMinute(String path) {
    body.set(path, 60);
  }

  @Given(BODY + "is set to a value smaller than (?:that area|the minimum allowed)$")
  public void small(String path) {
    body.set(path, 99);
  }

  @Given(BODY + "in the past$")
  public void past(String path) {
    body.setText(path, Instant.now().minusSeconds(1));
  }

  @Given(BODY + "is set to an invalid value$")
  public void unknownType(String path) {
    body.set(path, "['" + TYPE + "area-crossed']");
  }

  @Given(BODY + "is set to an array with 2 valid items$")
  public void bothTypes(String path) {
    body.set(path, "['%1$sarea-entered', '%1$sarea-left']".formatted(TYPE));
  }

  @Given(BODY + "is not matching the defined pattern$")
  public void plainHttp(String path) {
    body.setText(path, body.get(path).replace("https:", "http:"));
  }

  @Given(AREA + "to a valid area covered by the service where the device is not located$")
  public void areaElsewhere() {
    body.set(detail + ".area.center.latitude", OUTSIDE);
  }

  @Given(AREA + "to an (?:area not covered by the implementation|unsupported / uncovered area)$")
  public void areaAbroad() {
    body.set(detail + ".area.center.latitude", -30);
  }

  @Given(AREA + "with an too small area-size$")
  public void tinyArea() {
    small(detail + ".area.radius");
  }

  // Subscriptions

  @Given("a client without Geofencing subscriptions created")
  public void idleClient() {
    token = network.accessToken("idle");
  }

  @Given("a client with Geofencing subscriptions created")
  @Given(PATH + "the identifier of an existing (?:Geofencing )?subscription$")
  public void subscribe() {
    HttpResponse<String> made =
        Network.send("POST", SUBSCRIPTIONS, network.accessToken("scenarios"), body);
    assertThat(made.statusCode()).as(made.body()).isEqualTo(201);
    id = Json.of(made.body()).get("$.id");
  }

  @Given(PATH + "a value not corresponding to any existing subscription$")
  public void unknownId() {
    id = UUID.randomUUID().toString();
  }

  @Given("^an existing Geofencing subscription with .* \"expiresAt\" in the near future$")
  public void subscribeBriefly() {
    body.setText("$.config.subscriptionExpireTime", Instant.now().plusSeconds(2));
    subscribe();
  }

  @Given("an existing Geofencing subscription with the property {string} set to {int}")
  public void subscribeWith(String path, int value) {
    phone.at(OUTSIDE);
    body.set("$." + path, value);
    subscribe();
  }

  @Given("a valid subscription of type {string} for certain device and area")
  public void subscribeTo(String type) {
    phone.at(type.endsWith("entered") ? OUTSIDE : INSIDE);
    body.set("$.types", "['" + type + "']");
    subscribe();
  }

  @When("the event subscribed occurs")
  @When("the device enters the area in the subscription")
  public void enter() {
    phone.at(INSIDE);
  }

  @When("the device leaves the area in the subscription")
  public void leave() {
    phone.at(OUTSIDE);
  }

  /** The next step waits for it. */
  @When("the subscription is expired")
  public void expire() {}

  // The answer

  @When("the request {string} is sent")
  public void request(String operationId) {
    operation = operationId;
  }

  private HttpResponse<String> answer() {
    if (answer == null) {
      String[] line =
          switch (operation) {
            case "retrieveLocation" -> new String[] {"POST", Network.RETRIEVE};
            case "verifyLocation" -> new String[] {"POST", Network.VERIFY};
            case "createGeofencingSubscription" -> new String[] {"POST", SUBSCRIPTIONS};
            case "retrieveGeofencingSubscriptionList" -> new String[] {"GET", SUBSCRIPTIONS};
            case "retrieveGeofencingSubscription" -> new String[] {"GET", SUBSCRIPTIONS + "/" + id};
            case "deleteGeofencingSubscription" ->
                new String[] {"DELETE", SUBSCRIPTIONS + "/" + id};
            default -> throw new AssertionError(operation);
          };
      Object sent = rawBody == null ? body : rawBody;
      sentAt = Instant.now();
      answer =
          Network.send(
              line[0],
              line[1],
              token,
              line[0].equals("POST") ? sent : null,
              "x-correlator",
              correlator);
    }
    return answer;
  }

  /** The files also say "response" for an event. */
  private String property(String path) {
    return post == null
        ? Json.of(answer().body()).get(path)
        : post.event().get(path.replace("$.", "$.data."));
  }

  @Then("^the response (?:status )?code is (\\d+(?: or \\d+)?)$")
  public void status(String any) {
    assertThat("" + answer().statusCode()).as(answer().body()).isIn(List.of(any.split(" or ")));
  }

  @Then("the response header {string} is {string}")
  public void header(String name, String value) {
    assertThat(answer().headers().allValues(name)).containsExactly(value);
  }

  @Then("^the response header \"x-correlator\" has (?:the )?same value as the request header .*$")
  public void correlated() {
    header("x-correlator", correlator);
  }

  @Then("the response body complies with the OAS schema at {string}")
  public void complies(String schema) {
    Yaml.assertValid(api, schema, answer().body());
  }

  @Then("the response body is an empty array")
  public void emptyArray() {
    assertThat(items()).isEmpty();
  }

  @Then("^the response body has an array of items and each item complies .* at \"(.+)\"$")
  public void eachComplies(String schema) {
    assertThat(items()).isNotEmpty().allSatisfy(it -> Yaml.assertValid(api, schema, it.toString()));
  }

  private JsonArray items() {
    return Json.of(answer().body()).root().getAsJsonArray();
  }

  @Then("^if the response property \"\\$.status\" is 204 then the response body is not available$")
  public void noContent() {
    assertThat(answer().statusCode() != 204 || answer().body().isEmpty()).isTrue();
  }

  @Then("^if the response property \"\\$.status\" is 202 then the response body .* at \"(.+)\"$")
  public void compliesIfAccepted(String schema) {
    if (answer().statusCode() == 202) {
      complies(schema);
    }
  }

  @Then(ANSWER + "is (?:one of: \\[)?([\\d\"].*?)]?$")
  public void propertyIs(String path, String any) {
    assertThat(property(path)).as(path).isIn(List.of(any.replace("\"", "").split(", | or ")));
  }

  @Then(ANSWER + "contains a user.friendly text$")
  public void isSentence(String path) {
    assertThat(property(path)).matches(".+ .+ .+").doesNotContain("Exception");
  }

  @Then(ANSWER + "contains \"(.+)\"$")
  public void contains(String path, String text) {
    assertThat(property(path)).contains(text);
  }

  @Then(ANSWER + "(exists|does not exist)$")
  public void exists(String path, String whether) {
    assertThat(property(path) != null).isEqualTo(whether.equals("exists"));
  }

  @Then(ANSWER + "exists only if \"(.+)\" is \"(.+)\"$")
  public void existsIf(String path, String other, String value) {
    assertThat(property(path) != null).isEqualTo(value.equals(property(other)));
  }

  @Then(ANSWER + "value is not older than the value of \"(.+)\" .*$")
  public void isRecent(String path, String maxAge) {
    assertThat(Instant.parse(property(path)))
        .isAfterOrEqualTo(sentAt.minusSeconds(Long.parseLong(body.get(maxAge))));
  }

  // Events

  @Then("^(?:an |the )?event notification \"(.+)\" is (?:received on|sent to the).* callback.*$")
  public void receives(String type) throws InterruptedException {
    if (post == null) {
      post = phone.next();
      assertThat(post.type()).isEqualTo("subscription-started");
    }
    if (!type.equals("subscription-started")) {
      post = phone.next();
      assertThat(post.type()).isEqualTo(type.replace("<event-type>", "area-entered"));
    }
  }

  @Then("an event notification of the subscribed type is received on callback-url")
  public void receivesSubscribed() throws InterruptedException {
    receives("area-entered");
  }

  @Then("notification body complies with the OAS schema at {string}")
  public void eventComplies(String schema) {
    Yaml.assertValid(api, schema, post.event().toString());
  }

  @Then("type={string}")
  @Then("^the notification property \"\\$.type\" is equal to \"(.+)\"$")
  public void eventType(String type) {
    assertThat(post.event().get("$.type")).isEqualTo(type);
  }

  @Then("the notification property {string} is equal to the existing subscriptionId")
  public void namesSubscription(String path) {
    assertThat(post.event().get(path)).isEqualTo(id);
  }

  @Then("the sink credentials specified when the subscription was created are included")
  public void hasSinkToken() {
    assertThat(post.headers().get("Authorization")).containsExactly("Bearer " + Network.SINK_TOKEN);
  }
}
