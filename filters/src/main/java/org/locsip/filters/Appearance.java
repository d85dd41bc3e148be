package org.locsip.filters;

import org.jspecify.annotations.Nullable;
import org.locsip.filters.Memory.Truth;

/**
 * An element appears in the document, or disappears from it (RFC 4661 3.6.2 and 3.6.3).
 *
 * @param added true for {@code added}, and false for {@code removed}
 */
public record Appearance(Path path, boolean added) implements Condition {

  @Override
  public Memory follow(Memory before, Scene scene) {
    Truth truth = Truth.after(before, path.valuesIn(scene.seen().current()).isEmpty() != added);
    return scene.isStartFor(before) ? truth.told() : truth;
  }

  @Override
  public @Nullable String reason(Memory before, Memory after, Scene scene) {
    if (after instanceof Truth truth && truth.untold()) {
      return added ? "added" : "removed";
    }
    return null;
  }

  @Override
  public String describe(Memory memory, Scene scene) {
    boolean absent = path.valuesIn(scene.seen().current()).isEmpty();
    return path.label() + (absent ? " is absent" : " is present");
  }
}
