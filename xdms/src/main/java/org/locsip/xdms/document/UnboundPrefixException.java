package org.locsip.xdms.document;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

/** A node selector uses a prefix that its query does not bind (RFC 4825 8). */
public final class UnboundPrefixException extends Exception {
  private static final long serialVersionUID = 1L;

  UnboundPrefixException(String prefix) {
    super("the query has no xmlns(" + excerpt(prefix) + "=...) for a prefix in the node selector");
  }
}
