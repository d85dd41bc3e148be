package org.locsip.it.harness;

import java.util.ArrayList;
import java.util.List;

/** The subscriber's side of one subscription. */
public final class Watch {
  private final Peer peer;
  private final Request first;
  private final Message accepted;
  private int sequence = 1;

  Watch(Peer peer, Request first, Message accepted) {
    this.peer = peer;
    this.first = first;
    this.accepted = accepted;
  }

  /** The 200 that began it. */
  public Message accepted() {
    return accepted;
  }

  public String callId() {
    return first.header("Call-ID");
  }

  public Message next() {
    return peer.request(callId());
  }

  /** Takes the first NOTIFY, so that what follows is news. */
  public Watch started() {
    next();
    return this;
  }

  public Request refresh() {
    String contact = accepted.header("Contact");
    return first.next(
        contact.substring(1, contact.indexOf('>')), accepted.header("To"), ++sequence);
  }

  /**
   * Every NOTIFY up to now. A refresh marks the end, as NOTIFYs come in order, so that no test
   * waits to see whether nothing comes.
   */
  public List<Message> drain() {
    peer.ok(refresh());
    List<Message> notifies = new ArrayList<>();
    Message notify = next();
    while (!notify.reason().contains("subscribe")) {
      notifies.add(notify);
      notify = next();
    }
    // News that was still waiting goes out together with the refresh's state.
    if (!notify.reason().matches("subscribe(;.*)?")) {
      notifies.add(notify);
    }
    return notifies;
  }
}
