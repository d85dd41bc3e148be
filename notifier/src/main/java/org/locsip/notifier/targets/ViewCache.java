package org.locsip.notifier.targets;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.View;

/**
 * The two things that each of a Target's fixes replaces for every watcher, side by side for several
 * watchers. The garbage collector must rescan each stretch of the heap in which a reference was
 * written. With a stretch for each of a million watchers, it takes two fifths of the server's CPU.
 */
public final class ViewCache {
  private static final int SLOTS = 16;

  private final @Nullable View[] views = new View[SLOTS];
  private final @Nullable Fix[] fixes = new Fix[SLOTS];
  private int taken;

  boolean isFull() {
    return taken == SLOTS;
  }

  /** A slot is given out once. The cache goes with the last watcher who has one. */
  public int takeSlot() {
    return taken++;
  }

  public View view(int slot) {
    return Objects.requireNonNullElse(views[slot], View.NOTHING);
  }

  public @Nullable Fix fix(int slot) {
    return fixes[slot];
  }

  public void putView(int slot, View view) {
    views[slot] = view;
  }

  public void putFix(int slot, @Nullable Fix fix) {
    fixes[slot] = fix;
  }
}
