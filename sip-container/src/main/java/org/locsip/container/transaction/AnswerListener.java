package org.locsip.container.transaction;

import org.locsip.container.transport.Flow;
import org.locsip.container.transport.MessageHead;

/**
 * Sees each request with its final response, also one that is refused before it reaches the
 * servlet. It is called on any thread, and must not wait.
 */
public interface AnswerListener {
  /** While this is false, it is not called and nothing is parsed for it. */
  boolean isListening();

  /**
   * A request has been answered.
   *
   * @param request may be malformed in any way
   * @param nanos since the request was read
   */
  void answered(MessageHead request, Flow flow, MessageHead response, long nanos);
}
