package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The built-in XDMS, as curl finds it. */
class XcapIT extends OnTheWire {
  private static final String PASSWORD = "sésame: open";
  private static final String LISTS_TYPE = "application/resource-lists+xml";
  private static final String RULES_TYPE = "application/auth-policy+xml";
  private static final String LISTS =
      "\uFEFF<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>\r\n"
          + "<list name='a'/><list name='é;x=1 %41+//?'/></resource-lists>";

  private final Accounts accounts = new Accounts(WildFly.DATA);
  private final String lists = "resource-lists/users/" + alice + "/index";
  private String name = alice.substring("sip:".length());
  private Path scratch;

  private record Answer(int status, String headers, String body) {}

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void addAlice(@TempDir Path folder) throws IOException {
    Tools.require("curl");
    scratch = folder;
    accounts.add(name, PASSWORD, false);
  }

  @Test
  void digestWorksWithRawAndEncodedSelectors() throws Exception {
    assertThat(put(lists, LISTS_TYPE, LISTS).status()).isEqualTo(201);
    assertThat(as(name, lists).body()).isEqualTo(LISTS);

    for (String selector :
        List.of(
            "~~/resource-lists/list[@name=\"a\"]",
            "%7E%7E/resource-lists/list%5B@name=%22a%22%5D",
            "~~/*/r:list[1]?xmlns(r=urn:ietf:params:xml:ns:resource-lists)")) {
      assertThat(as(name, lists + "/" + selector).body())
          .as(selector)
          .isEqualTo("<list name='a'/>");
    }
    String awkward = lists + "/~~/*/list[@name=\"%C3%A9;x=1%20%2541+//%3F\"]";
    assertThat(as(name, awkward, "-X", "DELETE").status()).isEqualTo(200);
    assertThat(put(lists + "/~~/*/list[1]/@name", "application/xcap-att+xml", "'b'").status())
        .isEqualTo(200);
    assertThat(as(name, lists).body()).endsWith("\r\n<list name='b'/></resource-lists>");
  }

  @Test
  void anXuiMayBeEncodedAndHoldASlashOrAPlus() throws Exception {
    accounts.add("ops", PASSWORD, true);
    Http.put(
        "sip:a/b@example.com", "resource-lists/users/sip:a%2Fb@example.com/i", LISTS_TYPE, LISTS);
    Http.put("tel:+15550123", "resource-lists/users/tel:+15550123/i", LISTS_TYPE, LISTS);

    for (String xui : List.of("sip%3Aa%2Fb%40example.com", "tel:%2B1-555-0123;x=y")) {
      assertThat(as("ops", "resource-lists/users/" + xui + "/i").body()).isEqualTo(LISTS);
    }
    as("ops", "resource-lists/users/tel:+15550123/i", "-X", "DELETE");
    assertThat(WildFly.DATA.resolve("log/audit.log"))
        .content()
        .contains(
            "xcap-delete target=tel:+15550123 document=resource-lists/i status=200 operator=ops");
  }

  @Test
  void onlyAnAccountOrATrustedPeerGetsIn() throws Exception {
    put(lists, LISTS_TYPE, LISTS);
    String asserted = "X-3GPP-Asserted-Identity: \"" + alice + "\"";
    assertThat(curl(lists, "-H", asserted).status()).isEqualTo(200);
    assertThat(curl(lists, "-H", asserted, "--interface", "127.0.0.2").status()).isEqualTo(401);
    assertThat(as(name, lists, "--interface", "127.0.0.2").status()).isEqualTo(200);
    assertThat(curl(lists).headers()).contains("WWW-Authenticate: Digest realm=\"locsip\"");
    assertThat(curl(lists, "--digest", "-u", name + ":wrong").status()).isEqualTo(401);

    accounts.add("bob@example.com", PASSWORD, false);
    assertThat(as("bob@example.com", lists).status()).isEqualTo(403);
    assertThat(as("bob@example.com", lists + "2").status()).isEqualTo(403);
    accounts.remove(name);
    assertThat(as(name, lists).status()).isEqualTo(401);
  }

  @Test
  void conditionalRequestsAndHeadWork() throws Exception {
    String etag =
        put(lists, LISTS_TYPE, LISTS).headers().replaceFirst("(?s).*ETag: (\\S+).*", "$1");

    assertThat(as(name, lists, "-H", "If-None-Match: " + etag).status()).isEqualTo(304);
    assertThat(as(name, lists, "--head").headers())
        .contains(etag, "Content-Type: " + LISTS_TYPE + "\r\n", "no-cache", "sandbox");
    assertThat(as(name, lists, "-X", "DELETE", "-H", "If-Match: \"old\"").status()).isEqualTo(412);
    assertThat(as(name, lists, "-X", "DELETE", "-H", "If-Match: " + etag).status()).isEqualTo(200);
  }

  @Test
  void theLargestDocumentFitsAndOneByteMoreDoesNot() throws Exception {
    String empty = "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'/>";
    String largest = empty + " ".repeat((4 << 20) - empty.length());

    assertThat(put(lists, LISTS_TYPE, largest).status()).isEqualTo(201);
    assertThat(put(lists, LISTS_TYPE, largest + " ").status()).isEqualTo(413);
    assertThat(as(name, lists).body()).hasSameSizeAs(largest);
  }

  @Test
  void anEditOfOneRuleIsInForceOnceAnswered() throws Exception {
    assertThat(put(Http.rulesPath(alice), RULES_TYPE, Xml.ruleset()).status()).isEqualTo(201);
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);

    String rule = Http.rulesPath(alice) + "/~~/ruleset/rule[1]";
    assertThat(put(rule, "application/xcap-el+xml", Xml.allow(BOB)).status()).isEqualTo(201);
    assertThat(peer.send(subscribe()).status()).isEqualTo(200);
  }

  @Test
  void documentsFromTheFieldComeBackOrAreRefusedWithAValidReport() throws Exception {
    // They were written for her.
    String owner = "sip:alice@example.com";
    name = "alice@example.com";
    accounts.add(name, PASSWORD, false);
    List<byte[]> reports = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(Tools.shared("field/xcap"))) {
      for (Path file : files) {
        String document = Files.readString(file);
        String usage = file.getFileName().toString().replaceFirst("^\\w+-(.*)\\.xml", "$1");
        boolean rules = usage.endsWith("rules");
        String path = rules ? Http.rulesPath(owner) : usage + "/users/" + owner + "/index";
        Answer answer = put(path, rules ? RULES_TYPE : "application/" + usage + "+xml", document);
        if (document.contains(">confirm<")) {
          assertThat(answer.status()).isEqualTo(409);
          assertThat(answer.body()).contains("constraint-failure", "sub-handling");
          reports.add(Files.readAllBytes(scratch.resolve("body")));
        } else {
          assertThat(answer.status()).as("%s: %s", file, answer.body()).isIn(200, 201);
          assertThat(as(name, path).body()).isEqualTo(document);
        }
      }
    }
    Tools.assertValid("xcap-error.xsd", reports, scratch);
  }

  @Test
  void theManualsExampleRunsAsWritten() throws Exception {
    List<String> blocks =
        Pattern.compile("(?s)```\\w+\n(.*?)\n```")
            .matcher(Files.readString(WildFly.PROJECT.resolve("docs/xcap.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    accounts.add("alice@example.com", "wonderland", false);
    String script =
        "PASSWORD=wonderland\n" + blocks.get(0).replace("http://127.0.0.1:8080", Http.BASE);

    assertThat(Tools.run(scratch, List.of("sh", "-ec", script))).isEqualTo(blocks.get(1));
  }

  private Answer put(String path, String type, String body) throws Exception {
    Path file = Files.writeString(scratch.resolve("upload"), body);
    return as(name, path, "-X", "PUT", "-H", "Content-Type: " + type, "--data-binary", "@" + file);
  }

  /** The password goes in a file, since how Java encodes an argument depends on the locale. */
  private Answer as(String account, String path, String... options) throws Exception {
    Files.writeString(scratch.resolve("login"), "user = \"" + account + ":" + PASSWORD + "\"\n");
    List<String> all = new ArrayList<>(List.of("--digest", "--config", "login"));
    all.addAll(List.of(options));
    return curl(path, all.toArray(String[]::new));
  }

  private Answer curl(String path, String... options) throws Exception {
    Path body = Files.writeString(scratch.resolve("body"), "");
    List<String> command =
        new ArrayList<>(
            List.of(
                "curl",
                "-gsS",
                "--noproxy",
                "*",
                "-D",
                "headers",
                "-o",
                "body",
                "-w",
                "%{http_code}"));
    command.addAll(List.of(options));
    command.add(Http.XCAP_ROOT + "/" + path);
    int status = Integer.parseInt(Tools.run(scratch, command));
    return new Answer(status, Files.readString(scratch.resolve("headers")), Files.readString(body));
  }

  @Test
  void anAssertionUnderAnotherSitesNameIsRefused(@TempDir Path folder) throws Exception {
    Tools.require("curl");
    String answer =
        Tools.run(
            folder,
            List.of(
                "curl",
                "-sSi",
                "--noproxy",
                "*",
                "-XPUT",
                "-HHost: other.example",
                "-HX-XCAP-Asserted-Identity: " + alice,
                "-HContent-Type: application/auth-policy+xml",
                "-d" + Xml.ruleset(Xml.allow(BOB)),
                Http.XCAP_ROOT + "/" + Http.rulesPath(alice)));

    assertThat(answer).startsWith("HTTP/1.1 401").contains("LOCSIP_XCAP_PUBLIC_ROOT");
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);
  }
}
