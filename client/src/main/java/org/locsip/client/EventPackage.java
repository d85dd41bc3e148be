package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Subscriber} asks for, and what it makes of the NOTIFYs: locations, or the state of
 * the registration. Guarded by the subscriber's lock.
 */
interface EventPackage {
  String watcher();

  String uri();

  List<String> headers(boolean initial);

  /** For the first SUBSCRIBE. */
  @Nullable MimePart body(@Nullable MimePart keyId);

  /** For a new dialog, which brings the full state anyway. */
  void reset();

  /** The next full state is to be delivered, changed or not. */
  void requestFullState();

  /** The server is being asked to pause, or to go on. */
  default void setPaused(boolean paused) {}

  /** Whether the full state is needed, and no request for it has left yet. */
  boolean wantsRefresh();

  /** The Suppress-If-Match for a refresh that is leaving now. */
  @Nullable String condition();

  void process(SIPRequest notify, boolean pending);

  /** For a state file. */
  Map<String, EventSequence.Progress> progress();
}
