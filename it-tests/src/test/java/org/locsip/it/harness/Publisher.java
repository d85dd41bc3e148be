package org.locsip.it.harness;

/** A Target that keeps one publication, and modifies it with each fix. */
public final class Publisher {
  private final Peer peer;
  private final String target;
  private String entityTag;

  public Publisher(Peer peer, String target) {
    this.peer = peer;
    this.target = target;
  }

  /** Publishes a shape, an address or both. */
  public void at(String location) {
    publish(Xml.pidf(location));
  }

  public void publish(String pidf) {
    send(Request.publish(target, pidf));
  }

  public void remove() {
    send(Request.publish(target).with("Expires", "0"));
    entityTag = null;
  }

  private void send(Request request) {
    entityTag = peer.ok(request.with("SIP-If-Match", entityTag)).header("SIP-ETag");
  }
}
