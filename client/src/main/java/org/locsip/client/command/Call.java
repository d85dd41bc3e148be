package org.locsip.client.command;

import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** One user's series of presence requests under one Call-ID. */
final class Call {
  /** In seconds. Nothing is refreshed by the clock, so this is how long the state lasts. */
  private static final int EXPIRES = 86_400;

  private final UserAgent agent;
  private final String method;
  private final String sender;
  private final String id = UUID.randomUUID().toString();
  private final String tag = UUID.randomUUID().toString().substring(0, 8);
  private long sequence;

  Call(UserAgent agent, String method, String sender) {
    this.agent = agent;
    this.method = method;
    this.sender = sender;
  }

  String id() {
    return id;
  }

  SIPResponse send(String uri, String to, List<String> more, byte[] body)
      throws InterruptedException {
    List<String> headers = new ArrayList<>();
    headers.add("From: <" + sender + ">;tag=" + tag);
    headers.add("To: " + to);
    headers.add("Call-ID: " + id);
    headers.add("CSeq: " + ++sequence + " " + method);
    headers.add("P-Asserted-Identity: <" + sender + ">");
    headers.add("Event: presence");
    headers.add("Expires: " + EXPIRES);
    headers.addAll(more);
    return agent.send(method, uri, headers, body);
  }
}
