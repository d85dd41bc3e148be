package org.locsip.client.command;

import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A watcher's subscription to one Target (LOCSIP 5.1.3, RFC 6665). */
final class Subscription {
  private static final String ACCEPT = "Accept: application/pidf+xml";

  private final UserAgent agent;
  private final Call call;
  private String uri;
  private String to;

  Subscription(UserAgent agent, String target, String watcher) {
    this.agent = agent;
    call = new Call(agent, "SUBSCRIBE", watcher);
    uri = target;
    to = "<" + target + ">";
  }

  /**
   * Subscribes, and returns the answer, which may be a refusal.
   *
   * @param filter an RFC 6447 filter set, or empty for none
   * @param listener may be called before this returns
   */
  SIPResponse start(byte[] filter, Consumer<Notification> listener) throws InterruptedException {
    List<String> headers = new ArrayList<>(List.of(ACCEPT, "Accept-Contact: *;+g.oma.locsip"));
    if (filter.length > 0) {
      headers.add("Content-Type: application/simple-filter+xml");
    }
    agent.listenTo(call.id(), listener);
    SIPResponse response = call.send(uri, to, headers, filter);
    if (response.getStatusCode() < 300) {
      uri = response.getContactHeader().getAddress().getURI().toString();
      to += ";tag=" + response.getToTag();
    } else {
      agent.forget(call.id());
    }
    return response;
  }

  /** The filter stays. The NOTIFY that follows comes after all that were due before. */
  void refresh() throws InterruptedException {
    SIPResponse response = call.send(uri, to, List.of(ACCEPT), new byte[0]);
    if (response.getStatusCode() >= 300) {
      throw new Failure("a refresh was answered with " + UserAgent.describe(response));
    }
  }
}
