package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.Watcher;

/** The users and documents that the tests share. */
final class Samples {
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final UserId BOB = new UserId("sip:bob@example.com");
  static final UserId CAROL = new UserId("sip:carol@example.com");
  static final XcapUri RULES = XcapUri.rulesOf(ALICE);
  static final XcapUri LISTS = XcapUri.document(XcapUri.RESOURCE_LISTS, ALICE, "index");
  static final RulesReader READER = new RulesReader(new SafeXml(64), Users.ALL_LOCAL, 100);

  /** So patient that a busy machine fails no test. */
  static final HttpLimits LIMITS = HttpLimits.DEFAULT.withTimeout(Duration.ofSeconds(30));

  private Samples() {}

  static String ruleset(String... rules) {
    return "<ruleset xmlns='urn:ietf:params:xml:ns:common-policy'>%s</ruleset>"
        .formatted(String.join("", rules));
  }

  static String rule(String id, String condition, String handling) {
    return """
        <rule xmlns="urn:ietf:params:xml:ns:common-policy" id="%s"><conditions>%s</conditions>\
        <actions><sub-handling xmlns="urn:ietf:params:xml:ns:pres-rules">%s</sub-handling>\
        </actions></rule>"""
        .formatted(id, condition, handling);
  }

  static String is(UserId user) {
    return "<identity><one id='" + user + "'/></identity>";
  }

  static String onList(Object anchor) {
    return "<external-list xmlns='urn:oma:xml:xdm:common-policy'><entry anc='%s'/></external-list>"
        .formatted(anchor);
  }

  static String allowing(UserId user) {
    return ruleset(rule("r", is(user), "allow"));
  }

  static String lists(String... lists) {
    return "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>%s</resource-lists>"
        .formatted(String.join("", lists));
  }

  static String list(String name, String... content) {
    return "<list name='%s'>%s</list>".formatted(name, String.join("", content));
  }

  static String entry(Object uri) {
    return "<entry uri='" + uri + "'/>";
  }

  static XcapUri named(XcapUri document, String list) {
    return document.node("resource-lists/list[@name=\"" + list + "\"]");
  }

  static boolean admits(Rules rules, UserId watcher) {
    return rules.decide(Watcher.of(watcher), false, Instant.EPOCH).admitted();
  }

  static Throwable failure(CompletableFuture<?> future) {
    Throwable thrown = catchThrowable(future::join);
    assertThat(thrown).isInstanceOf(CompletionException.class);
    return thrown.getCause();
  }

  static Xdms outside(URI root) {
    return new Xdms(root, false, null, null);
  }
}
