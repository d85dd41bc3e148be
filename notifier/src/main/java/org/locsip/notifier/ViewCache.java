package org.locsip.notifier;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.View;

/**
 * The two things that each of a Target's fixes replaces for every watcher, side by side for several
 * watchers. The collector must rescan each stretch of the heap in which a reference was written.
 * With a stretch for each of a million watchers, it takes two fifths of the server's CPU.
 */
final class ViewCache {
  private static final int PLACES = 16;

  private final @Nullable View[] views = new View[PLACES];
  private final @Nullable Fix[] fixes = new Fix[PLACES];
  private int taken;

  boolean isFull() {
    return taken == PLACES;
  }

  /** A place is given out once. The shelf goes with the last watcher who has one. */
  int take() {
    return taken++;
  }

  View view(int place) {
    return Objects.requireNonNullElse(views[place], View.NOTHING);
  }

  @Nullable Fix fix(int place) {
    return fixes[place];
  }

  void putView(int place, View view) {
    views[place] = view;
  }

  void putFix(int place, @Nullable Fix fix) {
    fixes[place] = fix;
  }
}
