package org.locsip.notifier.xcapdiff;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;

/** What an entry in a subscription's URI list selects of one user's resources (RFC 5875 4.1). */
public sealed interface Selection {

  UserId owner();

  /** Whether this document is selected, or holds what is. */
  boolean covers(DocumentId id);

  /** A user's documents of one application usage or, with no AUID, of all. */
  record Collection(@Nullable String auid, UserId owner) implements Selection {
    @Override
    public boolean covers(DocumentId id) {
      return owner.equals(id.owner()) && (auid == null || auid.equals(id.auid()));
    }
  }

  /** A selection within one document. */
  sealed interface Single extends Selection {
    /** The URI as the subscriber spelt it, which names it in a NOTIFY (RFC 5875 4.6). */
    String sel();

    DocumentId document();

    @Override
    default UserId owner() {
      return document().owner();
    }

    @Override
    default boolean covers(DocumentId id) {
      return document().equals(id);
    }
  }

  /** A whole document. */
  record Document(String sel, DocumentId document) implements Single {}

  /**
   * An element or an attribute.
   *
   * @param bindings the query that binds the node selector's prefixes, decoded like it
   */
  record Component(String sel, DocumentId document, String nodeSelector, @Nullable String bindings)
      implements Single {}
}
