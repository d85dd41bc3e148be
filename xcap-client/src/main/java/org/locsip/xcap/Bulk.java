package org.locsip.xcap;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The built-in XDMS's routes for many documents at once. An operator POSTs a JSON array of {@link
 * Document}s to {@link #PATH} and an action:
 *
 * <ul>
 *   <li>{@code export} gives the next documents after the one named, or the first; at the end none.
 *   <li>{@code read} gives those named, or a first part of them if they are large.
 *   <li>{@code check} gives a {@link Result} for each, and stores nothing.
 *   <li>{@code write} also stores those that pass, in one transaction, and brings them into force.
 * </ul>
 */
public final class Bulk {
  public static final String PATH = "/xcap-root/bulk/";

  /** The most documents in one request or answer. */
  public static final int MAX_DOCUMENTS = 1_000;

  /** The entity tag of a document that does not exist. */
  public static final String ABSENT = "";

  private Bulk() {}

  /** The fault of a document with one of an earlier one's {@link Result#claims}. */
  public static String repeated(String claim) {
    return claim + " is given twice";
  }

  /**
   * A user's document. XCAP takes only UTF-8, so its text gives its bytes.
   *
   * @param content null where only the name matters, or the document does not exist
   * @param etag of the stored version. A write needs that version, or with null replaces any
   */
  public record Document(
      String auid, String owner, String name, @Nullable String content, @Nullable String etag) {}

  public enum Status {
    CREATED,
    REPLACED,
    UNCHANGED,
    /** The stored version has another entity tag. */
    STALE,
    REFUSED
  }

  /**
   * What has become of a document, or would.
   *
   * @param fault why it is refused; otherwise empty
   * @param claims in words, what no other document of an import may have: its name and its services
   */
  public record Result(Status status, String fault, Set<String> claims) {}
}
