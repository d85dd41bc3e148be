package org.locsip.enablers.diameter;

/** The outcome of a request. */
public sealed interface DiameterReply {

  /** A few words for the log. */
  String describe();

  /**
   * The peer's answer.
   *
   * @param result its Result-Code or Experimental-Result-Code, from 2000 to 5999
   */
  record Answer(int result, Avps avps) implements DiameterReply {
    public boolean isSuccess() {
      return result < 3000;
    }

    /** Neither this peer nor another would take the request later (RFC 6733 7.1.5). */
    public boolean isPermanentFailure() {
      return result >= 5000;
    }

    @Override
    public String describe() {
      return "result " + result;
    }
  }

  /**
   * No answer that could be read, in time.
   *
   * @param sent whether the peer may have the request all the same
   */
  record None(String cause, boolean sent) implements DiameterReply {
    @Override
    public String describe() {
      return cause;
    }
  }
}
