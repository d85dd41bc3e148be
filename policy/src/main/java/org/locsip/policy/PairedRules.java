package org.locsip.policy;

import java.time.Instant;

/**
 * What holds for one of a Target's two URIs: its own rules, or the other URI's if it has none; and
 * the blocks by name of both documents.
 *
 * @param own the document of the URI that is watched
 * @param alias the other URI's; {@link Rules#NONE} also if the Target has no other URI
 */
public record PairedRules(Rules own, Rules alias) {

  /** Whether the URI borrows, that is follows, its alias's rules. */
  public boolean borrows() {
    return !own.hasOwnRules() && alias.hasOwnRules();
  }

  public Rules followed() {
    return borrows() ? alias : own;
  }

  /** A pause under either URI holds for both. */
  public boolean isPaused(Instant now) {
    return own.isPaused(now) || alias.isPaused(now);
  }

  /** The document of which only the blocks count. */
  public Rules other() {
    return borrows() ? own : alias;
  }

  /** Whether the rules that {@link #decide} names are in the alias's document. */
  public boolean isDecidedByAlias(Watcher watcher, Instant now) {
    boolean blockedByOther = other().exists() && !other().decideByBlocks(watcher, now).admitted();
    return blockedByOther != borrows();
  }

  /** As {@link Rules#decide}. */
  public Decision decide(Watcher watcher, boolean allowByDefault, Instant now) {
    Decision decision = followed().decide(watcher, allowByDefault, now);
    if (!other().exists()) {
      return decision;
    }
    Decision blocks = other().decideByBlocks(watcher, now);
    // A refusal names the block, even if the followed rules would not have admitted the watcher.
    return blocks.admitted() ? decision.limitedBy(blocks) : blocks;
  }
}
