package org.locsip.filters;

import java.util.regex.Pattern;
import org.locsip.location.identity.UserId;

/**
 * Names a fence collection. Only its owner, a watcher, can use it.
 *
 * @param name one that {@link #isName} accepts
 */
public record CollectionId(UserId owner, String name) {

  public static final String NAME_RULE =
      "a collection's name has 1 to 64 letters, digits, dots, hyphens or underscores, and starts with a letter or digit";

  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._-]{0,63}");

  public CollectionId {
    if (!isName(name)) {
      throw new IllegalArgumentException(NAME_RULE);
    }
  }

  public static boolean isName(String text) {
    return NAME.matcher(text).matches();
  }
}
