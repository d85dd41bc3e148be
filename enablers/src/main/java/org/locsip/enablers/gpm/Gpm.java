package org.locsip.enablers.gpm;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.enablers.http.XmlService;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlText;
import org.locsip.notifier.enabler.Permissions;
import org.locsip.policy.Decision;
import org.locsip.policy.RulesReader;
import org.locsip.policy.Watcher;

/**
 * Queries a GPM for every decision. No permission is cached, since a GPM never notifies a change.
 */
public final class Gpm implements Permissions {

  /** RFC 3323 4.1.1.3. */
  private static final UserId ANONYMOUS = new UserId("sip:anonymous@anonymous.invalid");

  private static final long MAX_COMPILED_CHARACTERS = 4 << 20;

  private final XmlService service;
  private final RulesReader rules;
  private final Duration timeout;

  /** By the text of the rule. Most answers are alike, and need be compiled only once. */
  private final Cache<String, Decision> compiled =
      Caffeine.newBuilder()
          .maximumWeight(MAX_COMPILED_CHARACTERS)
          .<String, Decision>weigher((text, decision) -> text.length())
          .build();

  public Gpm(XmlService service, RulesReader rules, Duration timeout) {
    this.service = service;
    this.rules = rules;
    this.timeout = timeout;
  }

  @Override
  public CompletionStage<Decision> ask(UserId target, Watcher watcher) {
    if (!watcher.anonymous()) {
      return ask(target, watcher.identities());
    }
    CompletionStage<Decision> anonymous = ask(target, Set.of(ANONYMOUS));
    // A watcher who is refused by name must not get in by asking for privacy.
    return watcher.identities().isEmpty()
        ? anonymous
        : anonymous.thenCombine(
            ask(target, watcher.identities()),
            (asAnonymous, byName) -> byName.admitted() ? asAnonymous : byName);
  }

  private CompletionStage<Decision> ask(UserId target, Set<UserId> identities) {
    return service.ask(
        target,
        "application/xml",
        () -> inputTemplate(target, identities),
        timeout,
        this::decision);
  }

  /**
   * The request (LOCSIP 5.9.2). LOCSIP defines only {@code consumerID} and {@code
   * targetAttributeName}. The rest is our own, so the namespace is too. A watcher's SIP and tel
   * URIs go together, since a rule may name either.
   */
  private static String inputTemplate(UserId target, Set<UserId> identities) {
    Stream<String> ids = identities.stream().map(UserId::uri).sorted();
    return """
        <inputTemplate xmlns="urn:locsip:gpm:1">%s%s<requestedAttributes>\
        <targetAttributeName>oma_location</targetAttributeName>\
        </requestedAttributes></inputTemplate>"""
        .formatted(
            XmlText.element("permissionsTargetID", target.uri()),
            ids.map(id -> XmlText.element("consumerID", id)).collect(Collectors.joining()));
  }

  private Decision decision(byte[] answer) throws InvalidDocumentException {
    String text = OutputTemplate.asRuleset(rules.xml().read(answer));
    Decision decision = compiled.getIfPresent(text);
    if (decision == null) {
      // The rule names neither a watcher nor a time, so any will do.
      decision =
          rules.read(text.getBytes(UTF_8)).decide(Watcher.of(ANONYMOUS), false, Instant.EPOCH);
      compiled.put(text, decision);
    }
    return decision;
  }
}
