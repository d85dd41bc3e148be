package org.locsip.xdms;

/** A request that gets an error other than 409. The message names the cause. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1L;

  private final int status;

  Refusal(int status, String cause) {
    super(cause);
    this.status = status;
  }

  static Refusal noDocument() {
    return new Refusal(404, "there is no such document");
  }

  static Refusal noNode() {
    return new Refusal(404, "the node selector does not select exactly one node");
  }

  static Refusal tooLarge(int limit) {
    return new Refusal(413, "the XCAP document is over the limit of " + limit + " bytes");
  }

  XcapResponse response() {
    return XcapResponse.refusal(status, String.valueOf(getMessage()));
  }
}
