package org.locsip.policy.edit;

/**
 * One rule, for a person to read. Its texts quote the document, so they need escaping.
 *
 * @param override whether it is a block that beats every allow
 * @param who such as {@code everybody at example.org except sip:dave@example.org}
 * @param what such as {@code may see the position to within 2 km, until 2030-06-01T18:00:00Z}
 */
public record RuleSummary(String id, Effect effect, boolean override, String who, String what) {

  /** What a rule does for those whom it is about. */
  public enum Effect {
    ALLOW,
    BLOCK,
    /** It has no {@code sub-handling}, so it only adds to what another rule's watchers see. */
    GRANT,
    /** It has a condition that never holds. */
    NONE
  }

  /** Such as {@code sip:bob@example.com may see the exact location}. */
  public String sentence() {
    return who + " " + what;
  }
}
