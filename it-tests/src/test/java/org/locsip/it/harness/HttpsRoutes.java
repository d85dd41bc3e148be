package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.location.identity.Users;

/** What must work over HTTPS, whether the server or a proxy ends TLS. */
public record HttpsRoutes(Curl curl, Path data) {

  /** Logs in as a browser does. */
  public void assertConsoleWorks() throws Exception {
    new Accounts(data).add("https-admin", "sesame", true);
    assertThat(curl.send("/").text()).containsIgnoringCase("Location: console/");
    assertThat(curl.send("/console/").text()).contains("<title>");

    String jar = curl.scratch().resolve("cookies.txt").toString();
    Curl.Answer login = logIn("-H", "Origin: " + curl.base(), "-c", jar);
    assertThat(login.status()).isEqualTo(200);
    assertThat(login.text()).containsPattern("(?i)Set-Cookie: locsip-.*; HttpOnly;.*; Secure");
    assertThat(curl.send("/console/api/session", "-b", jar).text()).contains("https-admin");
    assertThat(logIn("-H", "Origin: https://other.example").status()).isEqualTo(403);
  }

  /** The page needs nothing from outside {@code /me/}. */
  public void assertSubscriberPageWorks() throws Exception {
    new Accounts(data).add("https-me@example.com", "sesame", false);
    assertThat(curl.send("/me").text()).containsIgnoringCase("Location: me/");
    assertThat(curl.send("/me/").text()).contains("<title>My location");
    assertThat(curl.send("/me/console/js/api.js").status()).isEqualTo(200);

    String jar = curl.scratch().resolve("me-cookies.txt").toString();
    String body = "{\"name\":\"https-me@example.com\",\"password\":\"sesame\"}";
    String[] json = {"-H", "Content-Type: application/json", "-H", "Origin: " + curl.base()};
    assertThat(curl.send("/me/api/session", concat(json, "-d", body, "-c", jar)).text())
        .containsPattern("(?i)Set-Cookie: locsip-.*; Path=/me/api/; HttpOnly;.*; Secure");
    assertThat(curl.send("/me/api/rules", "-b", jar).text()).contains("\"paused\":false");
  }

  public Curl.Answer logIn(String... options) throws Exception {
    String[] login = {
      "-H",
      "Content-Type: application/json",
      "-d",
      "{\"name\":\"https-admin\",\"password\":\"sesame\"}"
    };
    return curl.send("/console/api/session", concat(login, options));
  }

  /** Digest covers the path, so it fails if anything on the way decodes or encodes it. */
  public void assertXcapWorksWithDigestAndRawSelectors() throws Exception {
    new Accounts(data).add("https-user@example.com", "sesame", false);
    String lists = "/xcap-root/resource-lists/users/sip:https-user@example.com/index";
    String[] login = {"--digest", "-u", "https-user@example.com:sesame"};
    String document =
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
            + "<list name='a/b c'><entry uri='tel:+15550100;ext=1'/></list></resource-lists>";
    String type = "Content-Type: application/resource-lists+xml";
    assertThat(curl.send(lists, concat(login, "-X", "PUT", "-H", type, "-d", document)).status())
        .isEqualTo(201);
    for (String selector :
        new String[] {
          "list[@name=\"a%2Fb%20c\"]/entry[@uri='tel:+15550100;ext=1']", "list%5B1%5D/entry"
        }) {
      Curl.Answer entry = curl.send(lists + "/~~/resource-lists/" + selector, login);
      assertThat(entry.status()).as(entry.text()).isEqualTo(200);
      assertThat(entry.text()).endsWith("<entry uri='tel:+15550100;ext=1'/>");
    }
    String directory =
        "/xcap-root/org.openmobilealliance.xcap-directory/users/sip:https-user@example.com/directory.xml";
    assertThat(curl.send(directory, login).text())
        .contains(curl.base() + "/xcap-root/resource-lists/");
  }

  public void assertApiWorks() throws Exception {
    var watcher = Users.ALL_LOCAL.parse("sip:https-app@example.com").orElseThrow();
    String token =
        new Applications(data, null).add("https", watcher, List.of(), List.of(), Instant.now());
    Curl.Answer own =
        curl.send("/api/v1/targets/https-app@example.com/location", "-u", ":" + token);
    assertThat(own.status()).as(own.text()).isEqualTo(200);
    OpenApi.assertValid("Location", own.text().substring(own.text().indexOf('{')));
  }

  /** Returns the path and query of the report, which hold a token and the latitude 48.2082. */
  public String assertTrackerWorks() throws Exception {
    var target = Users.ALL_LOCAL.parse("sip:https-tracker@example.com").orElseThrow();
    String token = new TrackerTokens(data).issue(target, Instant.now());
    String report = "/trackers/osmand?lat=48.2082&lon=16.3738&id=" + token;
    assertThat(curl.send(report).status()).isEqualTo(200);
    assertThat(curl.send(report + "x").status()).isBetween(401, 403);
    return report;
  }

  private static String[] concat(String[] first, String... more) {
    return Stream.of(first, more).flatMap(Stream::of).toArray(String[]::new);
  }
}
