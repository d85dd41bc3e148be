package org.locsip.api.camara.common;

/** A refusal with one of CAMARA's codes. The message is for the sender to read. */
public final class CamaraException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;
  private final String code;

  public CamaraException(int status, String code, String message) {
    super(message, null, false, false);
    this.status = status;
    this.code = code;
  }

  /** For a Target that refuses the watcher and for an unknown one alike. */
  public static CamaraException unknownDevice() {
    return new CamaraException(
        404, "IDENTIFIER_NOT_FOUND", "the device is unknown, or does not admit this application");
  }

  int status() {
    return status;
  }

  String code() {
    return code;
  }
}
