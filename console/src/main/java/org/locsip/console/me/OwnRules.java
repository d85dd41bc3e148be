package org.locsip.console.me;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.console.api.ApiException;
import org.locsip.console.me.SharingReader.Document;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.Grant;
import org.locsip.policy.Rules;
import org.locsip.policy.Schedule;
import org.locsip.policy.edit.RuleDetails;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.Resource;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/**
 * Reads and edits a subscriber's rules over XCAP. The subscriber is one person, so a change is made
 * under each of their URIs that has rules.
 */
record OwnRules(
    Settings settings,
    RulesEditor editor,
    XcapClient xcap,
    RulesClient compiler,
    InstantSource clock) {
  private static final String UNREADABLE = "Your rules cannot be read";

  /** The rules after a change, and a sentence on what keeps it from its full effect. */
  record Outcome(Sharing sharing, UserId watcher, @Nullable String warning) {}

  private interface Reading<T> {
    T of(byte @Nullable [] document) throws InvalidDocumentException;
  }

  Sharing list(Person me) {
    if (isLeftToGpm()) {
      return Sharing.LEFT_TO_GPM;
    }
    return sharing(documents(me));
  }

  /** A null grant blocks. */
  Outcome decide(Person me, UserId watcher, @Nullable Grant grant, @Nullable Schedule schedule) {
    if (me.uris().contains(watcher)) {
      throw new ApiException(400, "That is you. You always see your own location.");
    }
    List<Document> before = documents(me);
    boolean hasNone = before.stream().noneMatch(document -> document.rules().hasOwnRules());
    for (Document document : before) {
      UserId owner = document.owner();
      boolean isFollowed = hasNone ? owner.equals(me.user()) : document.rules().hasOwnRules();
      if (isFollowed && grant == null) {
        save(owner, xml -> editor.block(xml, Watchers.identitiesOf(watcher, me)));
      } else if (isFollowed && grant != null) {
        save(owner, xml -> editor.allow(xml, watcher, grant, schedule));
      } else if (grant != null && document.rules().exists()) {
        save(owner, xml -> editor.unblock(xml, watcher));
      }
    }
    List<Document> after = documents(me);
    return new Outcome(
        sharing(after),
        watcher,
        grant == null ? null : warning(after, watcher, schedule == null ? grant : Grant.NOTHING));
  }

  /** {@code least} is what the watcher is to see at the hours when that is least. */
  private @Nullable String warning(List<Document> documents, UserId watcher, Grant least) {
    RulesStatus status = RulesStatus.of(SharingReader.pairOf(documents, documents.get(0)));
    if (status.refusal(watcher, clock.instant()).isPresent()) {
      return "Another rule still blocks them. Unblock that one too.";
    }
    return documents.stream()
        .flatMap(document -> document.details().stream())
        .filter(rule -> rule.addsForAnybody() && !least.covers(rule.grant()))
        .map(rule -> "Your rule for anybody still shows them " + RuleText.of(rule.grant()) + ".")
        .findFirst()
        .orElse(null);
  }

  /** Removes the rule that has this {@link Sharing.Row#key}. */
  Sharing remove(Person me, String key) {
    boolean found = false;
    for (Document document : documents(me)) {
      for (RuleDetails rule : document.details()) {
        if (SharingReader.keyOf(rule).equals(key)) {
          save(document.owner(), xml -> editor.removeRule(xml, rule.summary().id()));
          found = true;
        }
      }
    }
    if (!found) {
      throw new ApiException(409, "That rule has been changed or removed meanwhile.");
    }
    return list(me);
  }

  /**
   * Under both URIs, so that it outlasts their pairing. It works even if a list does not resolve.
   */
  Sharing pause(Person me) {
    me.uris().forEach(owner -> save(owner, xml -> editor.pause(xml, clock.instant())));
    return list(me);
  }

  Sharing resume(Person me) {
    for (UserId owner : me.uris()) {
      if (fetch(owner).isPresent()) {
        save(owner, xml -> editor.resume(xml, clock.instant()));
      }
    }
    return list(me);
  }

  private Sharing sharing(List<Document> documents) {
    return new SharingReader(documents, clock.instant())
        .read(settings.get(Settings.ALLOW_BY_DEFAULT));
  }

  private List<Document> documents(Person me) {
    return me.uris().stream()
        .map(owner -> new Document(owner, compile(owner), read(fetch(owner), editor::details)))
        .toList();
  }

  private Optional<Resource> fetch(UserId owner) {
    return ApiException.await(xcap.get(XcapUri.rulesOf(owner), owner), UNREADABLE);
  }

  /** This client hears of no changes, so it may keep nothing. */
  private Rules compile(UserId owner) {
    compiler.forget(owner);
    return ApiException.await(
        compiler.rules(owner).whenComplete((rules, failure) -> compiler.forget(owner)), UNREADABLE);
  }

  private void save(UserId owner, Reading<Edit> change) {
    if (isLeftToGpm()) {
      throw new ApiException(409, String.valueOf(Sharing.LEFT_TO_GPM.obstacle()));
    }
    ApiException.await(
        xcap.update(XcapUri.rulesOf(owner), owner, present -> read(present, change).document()),
        "The change was not confirmed");
  }

  private boolean isLeftToGpm() {
    return settings.get(GpmSettings.URL).isPresent();
  }

  private static <T> T read(Optional<Resource> document, Reading<T> reading) {
    try {
      return reading.of(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw new ApiException(409, "Your rule document is faulty: " + e.getMessage() + ".");
    }
  }
}
