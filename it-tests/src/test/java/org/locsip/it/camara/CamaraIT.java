package org.locsip.it.camara;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;
import static org.locsip.it.camara.Network.INSIDE;
import static org.locsip.it.camara.Network.OUTSIDE;
import static org.locsip.it.camara.Network.RETRIEVE;
import static org.locsip.it.camara.Network.SUBSCRIPTIONS;
import static org.locsip.it.camara.Network.VERIFY;
import static org.locsip.it.camara.Network.WATCHER;

import io.cucumber.plugin.event.Result;
import io.cucumber.plugin.event.Status;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** CAMARA's APIs: its own scenarios, and then what they leave out. */
@Timeout(180)
@ExtendWith(ArquillianExtension.class)
class CamaraIT {
  /** Their first steps ask for what this server does not do, as docs/conformance.md says. */
  private static final List<String> NOT_APPLICABLE =
      List.of(
          // Creation is synchronous.
          "@geofencing_subscriptions_02_create_subscription_async",
          // There is one kind of identifier. The YAML also forbids comparing several.
          "@geofencing_subscriptions_C01.08_device_identifiers_mismatch",
          "@location_retrieval_C01.08_device_identifiers_mismatch");

  /** It wants 404 DEVICE_NOT_FOUND, where the YAML has 422 UNABLE_TO_LOCATE. */
  private static final String CONTRADICTS_YAML = "@location_retrieval_404_unable_to_locate_device";

  static Network network;

  private final Network.Phone phone = network.new Phone();
  private final String shop = network.application("shop");

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    network = new Network();
    return WildFly.ear(network.settings());
  }

  @AfterAll
  static void close() throws IOException {
    network.close();
  }

  @ParameterizedTest
  @CsvSource({"location-retrieval,20", "location-verification,23", "geofencing-subscriptions,41"})
  void theScenariosOfCamaraPass(String api, int count) {
    Map<String, List<Result>> results =
        Scenarios.run(Tools.shared("specs/camara/" + api + ".feature"));

    assertSoftly(
        softly ->
            results.forEach(
                (tag, examples) -> {
                  for (Result result : examples) {
                    if (tag.equals(CONTRADICTS_YAML)) {
                      softly.assertThat(result.getError()).hasMessageContaining("UNABLE_TO_LOCATE");
                    } else {
                      softly
                          .assertThat(result.getStatus())
                          .as("%s: %s", tag, result.getError())
                          .isEqualTo(NOT_APPLICABLE.contains(tag) ? Status.SKIPPED : Status.PASSED);
                    }
                  }
                }));
    assertThat(results).hasSize(count);
  }

  @Test
  void bothAnswersRestOnWhatTheRulesGrant() {
    phone.at(INSIDE);
    Json unknown = post(404, RETRIEVE, shop, phone.retrieval());
    Http.putRules(phone.uri, Xml.block(WATCHER));
    assertThat(post(404, RETRIEVE, shop, phone.retrieval())).isEqualTo(unknown);
    assertThat(post(404, VERIFY, shop, phone.verification())).isEqualTo(unknown);

    Http.putRules(phone.uri, Xml.allow(WATCHER, Xml.within(20_000)));
    Json blurred = post(200, RETRIEVE, shop, phone.retrieval());
    assertThat(Double.valueOf(blurred.get("$.area.radius"))).isGreaterThanOrEqualTo(20_000);
    assertThat(blurred.get("$.area.center.latitude")).isNotEqualTo("48.2");
    assertThat(verdict(phone.verification())).isEqualTo("PARTIAL");

    phone.admitting();
    assertThat(post(200, RETRIEVE, shop, phone.retrieval()).get("$.area"))
        .isEqualTo(Json.of(Network.AREA).set("$.radius", 50).toString());
    assertThat(verdict(phone.verification())).isEqualTo("TRUE");
    assertThat(verdict(phone.verification().set("$.area.center.latitude", OUTSIDE)))
        .isEqualTo("FALSE");
  }

  @Test
  void maxAgeAsksThePositioningSystem() {
    phone
        .admitting()
        .publisher
        .publish(Xml.pidf(Xml.circle(OUTSIDE, 16.4, 50), Instant.now().minusSeconds(600)));
    network.held.answer(
        phone.uri,
        () ->
            "<locationResponse xmlns='urn:ietf:params:xml:ns:geopriv:held'>"
                + Xml.pidf(Xml.polygon("48 16 48 16.01 48.01 16 48 16"), Instant.now())
                + "<device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'><uri>"
                + phone.uri
                + "</uri></device></locationResponse>");

    assertThat(post(200, RETRIEVE, shop, phone.retrieval()).get("$.area.areaType"))
        .isEqualTo("CIRCLE");
    assertThat(network.held.questionsAbout(phone.uri)).isEmpty();
    assertThat(
            post(200, RETRIEVE, shop, phone.retrieval().set("$.maxAge", 0)).get("$.area.areaType"))
        .isEqualTo("POLYGON");
  }

  @Test
  void aThreeLeggedTokenReachesOnlyItsDeviceAndUnderItsRules() {
    String own = network.accessToken("shop", "phone_number", phone.number);
    phone.at(INSIDE);
    post(404, RETRIEVE, own, "{}");
    phone.admitting();
    assertThat(post(200, RETRIEVE, own, "{}").toString()).doesNotContain(phone.number);

    String mine = subscribe(shop, phone.subscription("area-left"));
    String others = subscribe(shop, network.new Phone().admitting().subscription("area-left"));
    Json listed = expect(200, "GET", SUBSCRIPTIONS, own, null);
    assertThat(listed.root().getAsJsonArray()).containsExactly(get(200, mine, own).root());
    assertThat(listed.toString()).doesNotContain("device");
    get(404, others, own);
    expect(404, "DELETE", others, own, null);
    post(403, RETRIEVE, network.accessToken("shop", "phone_number", "nobody"), phone.retrieval());
  }

  @Test
  void aTokenNeedsAnApplicationAndTheScopeOfItsType() {
    phone.admitting();
    String scope = "geofencing-subscriptions:" + Network.TYPE + "area-left:create";
    String narrow = network.accessToken("shop", "scope", scope);

    post(403, RETRIEVE, network.issuer.token("stranger", Network.ALL_SCOPES), phone.retrieval());
    post(403, SUBSCRIPTIONS, narrow, phone.subscription("area-entered"));
    String made = subscribe(narrow, phone.subscription("area-left"));
    get(403, made, narrow);
    expect(403, "DELETE", made, narrow, null);
    new ApiClient(Http.BASE, narrow).refused(401, "GET", "/subscriptions", null);
  }

  @Test
  void aSubscriptionIsInactiveWhileTheRulesRefuseIt() throws InterruptedException {
    phone.admitting().at(OUTSIDE);
    Json request =
        phone
            .subscription("area-entered")
            .set("$.config.subscriptionMaxEvents", 1)
            .set("$.protocolSettings", "{'headers': {'X-Tenant': 'north'}}");
    Json made =
        Json.of(Network.send("POST", SUBSCRIPTIONS, shop, request, "x-correlator", "c-1").body());
    String path = SUBSCRIPTIONS + "/" + made.get("$.id");
    assertThat(get(200, path, shop)).isEqualTo(made);
    assertThat(made.toString()).doesNotContain(Network.SINK_TOKEN, "sinkCredential");
    Network.Post started = phone.next();
    assertThat(started.headers().getFirst("x-correlator")).isEqualTo("c-1");
    assertThat(started.headers().getFirst("X-Tenant")).isEqualTo("north");

    Http.putRules(phone.uri, Xml.block(WATCHER));
    assertThat(phone.next().event().get("$.data.updateReason")).isEqualTo("SUBSCRIPTION_INACTIVE");
    assertThat(get(200, path, shop).get("$.status")).isEqualTo("INACTIVE");
    phone.at(INSIDE).at(OUTSIDE).admitting();
    assertThat(phone.next().event().get("$.data.updateReason")).isEqualTo("SUBSCRIPTION_ACTIVE");

    phone.at(48.2012);
    Network.Post entry = phone.next();
    assertThat(entry.type()).isEqualTo("area-entered");
    assertThat(entry.event().toString()).doesNotContain("48.2012");
    assertThat(phone.next().event().get("$.data.terminationReason"))
        .isEqualTo("MAX_EVENTS_REACHED");
    get(404, path, shop);
  }

  @Test
  void aSubscriptionEndsBeforeItsSinksToken() throws InterruptedException {
    Instant expires = Instant.now().plusSeconds(4);
    Json request = phone.admitting().subscription("area-left");
    Json made =
        post(
            201,
            SUBSCRIPTIONS,
            shop,
            request.setText("$.sinkCredential.accessTokenExpiresUtc", expires));

    assertThat(Instant.parse(made.get("$.expiresAt"))).isBefore(expires);
    assertThat(phone.next().type()).isEqualTo("subscription-started");
    assertThat(phone.next().event().get("$.data.terminationReason"))
        .isEqualTo("ACCESS_TOKEN_EXPIRED");
  }

  @Test
  void aRefusedSubscriptionLeavesNothingAndOthersCannotSeeAnAcceptedOne() {
    String bank = network.application("bank");
    post(404, SUBSCRIPTIONS, bank, phone.subscription("area-left"));
    phone.admitting();
    Json outside = phone.subscription("area-left").setText("$.sink", network.sinkUrl("/hooks2"));
    assertThat(post(400, SUBSCRIPTIONS, bank, outside).get("$.code")).isEqualTo("INVALID_SINK");
    assertThat(get(200, SUBSCRIPTIONS, bank).toString()).isEqualTo("[]");
    assertThat(phone.hasEvents()).isFalse();

    String made = subscribe(bank, phone.subscription("area-left"));
    get(404, made, shop);
    assertThat(new ApiClient(Http.BASE, bank).get("/subscriptions").getAsJsonArray()).isEmpty();
    for (int i = 1; i < 30; i++) {
      subscribe(bank, phone.subscription("area-left"));
    }
    assertThat(post(429, SUBSCRIPTIONS, bank, phone.subscription("area-left")).get("$.code"))
        .isEqualTo("QUOTA_EXCEEDED");
  }

  @Test
  void everyErrorHasCamarasFormAndTheCorrelator() {
    HttpResponse<String> wrongMethod = Network.send("GET", VERIFY, shop, null, "x-correlator", "a");
    assertThat(wrongMethod.statusCode()).isEqualTo(405);
    assertThat(wrongMethod.headers().allValues("x-correlator")).containsExactly("a");
    post(404, "/location-retrieval/v9/retrieve", shop, "{}");

    HttpResponse<String> spaced = Network.send("POST", RETRIEVE, shop, "{}", "x-correlator", "a b");
    assertThat(spaced.body()).contains("INVALID_ARGUMENT", "x-correlator");
    assertThat(spaced.headers().allValues("x-correlator")).isEmpty();
    HttpRequest.Builder anonymous = HttpRequest.newBuilder(URI.create(Http.BASE + SUBSCRIPTIONS));
    assertThat(Http.send(anonymous).headers().firstValue("WWW-Authenticate")).isPresent();
  }

  @Test
  void thePagesFirstExampleWorks(@TempDir Path scratch) throws Exception {
    Tools.require("curl");
    String example =
        Manual.blocks("camara.md", "sh").get(0).replace("http://127.0.0.1:8080", Http.BASE);
    Path script = scratch.resolve("example.sh");
    Files.writeString(
        script, "set -e; export no_proxy='*'; cd '" + WildFly.PROJECT + "'\n" + example);
    try (Manual manual = new Manual(scratch)) {
      assertThat(manual.start("sh '" + script + "'").outputAtEnd(0))
          .contains(Manual.blocks("camara.md", "text").get(0).replaceFirst("(?s).*\"area\"", ""));
    }
  }

  private String verdict(Json request) {
    return post(200, VERIFY, shop, request).get("$.verificationResult");
  }

  /** Returns its path. */
  private static String subscribe(String token, Json request) {
    return SUBSCRIPTIONS + "/" + post(201, SUBSCRIPTIONS, token, request).get("$.id");
  }

  private static Json post(int status, String path, String token, Object body) {
    return expect(status, "POST", path, token, body);
  }

  private static Json get(int status, String path, String token) {
    return expect(status, "GET", path, token, null);
  }

  private static Json expect(int status, String method, String path, String token, Object body) {
    HttpResponse<String> answer = Network.send(method, path, token, body);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
    return Json.of(answer.body());
  }
}
