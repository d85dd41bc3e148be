package org.locsip.xdms;

/** A request that gets an error other than 409. The message names the cause. */
final class XcapRefusal extends Exception {
  private static final long serialVersionUID = 1L;

  private final int status;

  XcapRefusal(int status, String cause) {
    super(cause);
    this.status = status;
  }

  static XcapRefusal noDocument() {
    return new XcapRefusal(404, "there is no such document");
  }

  static XcapRefusal noNode() {
    return new XcapRefusal(404, "the node selector does not select exactly one node");
  }

  static XcapRefusal tooLarge(int limit) {
    return new XcapRefusal(413, "the XCAP document is over the limit of " + limit + " bytes");
  }

  XcapResponse response() {
    return XcapResponse.refusal(status, String.valueOf(getMessage()));
  }
}
