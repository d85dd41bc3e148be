package org.locsip.cli.rules;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;
import org.locsip.policy.edit.RuleText;

/** What the {@code rules} commands add when a Target has a SIP and a tel URI. */
final class PairNotes {
  private PairNotes() {}

  static List<String> afterBlock(StoredRules stored) throws InterruptedException {
    UserId alias = stored.otherUri().uri();
    return alias == null ? ifUnknown(stored) : List.of(RuleText.blockHoldsFor(alias));
  }

  /** {@code borrowed} says whether it followed the other URI's rules until then. */
  static List<String> afterAllow(StoredRules stored, boolean borrowed) throws InterruptedException {
    UserId alias = stored.otherUri().uri();
    if (alias == null) {
      return ifUnknown(stored);
    } else if (borrowed) {
      return List.of("%s no longer follows the rules of %s.".formatted(stored.target(), alias));
    }
    return List.of(
        stored.compiled().alias().hasOwnRules()
            ? "This Target is also %s, whose own rules are unchanged.".formatted(alias)
            : "This Target is also %s, which follows these rules.".formatted(alias));
  }

  /** Adds to a sentence on the rules that refuse the watcher where those are, if not here. */
  static String locate(String refusal, StoredRules stored, UserId watcher)
      throws InterruptedException {
    UserId alias = stored.otherUri().uri();
    return alias != null && stored.compiled().isDecidedByAlias(Watcher.of(watcher), Instant.now())
        ? refusal + " See the rules of " + alias + ", which is the same Target."
        : refusal;
  }

  static List<String> onRulesInForce(StoredRules stored, boolean borrows)
      throws InterruptedException {
    UserId alias = stored.otherUri().uri();
    List<String> notes = new ArrayList<>(ifUnknown(stored));
    if (alias != null && borrows) {
      notes.add("This Target is also %s, and follows the rules of that URI.".formatted(alias));
    } else if (alias != null) {
      notes.add("This Target is also %s, whose blocks by name hold here too.".formatted(alias));
    }
    return notes;
  }

  private static List<String> ifUnknown(StoredRules stored) throws InterruptedException {
    String failure = stored.otherUri().failure();
    return failure == null
        ? List.of()
        : List.of("If the Target has another URI, its rules are left out here: " + failure + ".");
  }
}
