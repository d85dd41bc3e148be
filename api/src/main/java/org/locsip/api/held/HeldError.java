package org.locsip.api.held;

import org.locsip.notifier.model.Outcome.Refused;

/** A refusal within HELD, which is sent with HTTP 200. The message is for the sender to read. */
final class HeldError extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** RFC 5985 6.3, and RFC 6155 2.2. */
  enum Code {
    REQUEST_ERROR("requestError"),
    XML_ERROR("xmlError"),
    GENERAL_LIS_ERROR("generalLisError"),
    LOCATION_UNKNOWN("locationUnknown"),
    UNSUPPORTED_MESSAGE("unsupportedMessage"),
    TIMEOUT("timeout"),
    CANNOT_PROVIDE_LI_TYPE("cannotProvideLiType"),
    NOT_LOCATABLE("notLocatable"),
    BAD_IDENTIFIER("badIdentifier");

    final String token;

    Code(String token) {
      this.token = token;
    }
  }

  final Code code;

  HeldError(Code code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  static HeldError of(Refused refusal) {
    boolean isFinal = refusal.kind() == Refused.Kind.FORBIDDEN;
    return new HeldError(isFinal ? Code.NOT_LOCATABLE : Code.GENERAL_LIS_ERROR, refusal.cause());
  }
}
