package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;

/** A SIP request to send, right by default, with any part open to change. */
public final class Request {
  private final String method;
  private final String uri;
  private final Map<String, String> headers = new LinkedHashMap<>();
  private byte[] body = new byte[0];

  public Request(String method, String uri, String sender) {
    this.method = method;
    this.uri = uri;
    with("Max-Forwards", "70");
    with("From", "<" + sender + ">;tag=" + UUID.randomUUID());
    with("To", "<" + uri + ">");
    with("Call-ID", UUID.randomUUID().toString());
    with("CSeq", "1 " + method);
    with("P-Asserted-Identity", "<" + sender + ">");
  }

  public static Request subscribe(String target, String watcher) {
    return new Request("SUBSCRIBE", target, watcher)
        .with("Event", "presence")
        .with("Accept-Contact", "*;+g.oma.locsip")
        .with("Accept", "application/pidf+xml")
        .with("Expires", "600");
  }

  /** Its body is yet to be set, with {@link Xml#list}. */
  public static Request subscribeToList(String watcher) {
    return subscribe("sip:rls@example.com", watcher)
        .with("Require", "recipient-list-subscribe")
        .with("Supported", "eventlist")
        .with("Accept", "application/pidf+xml, application/rlmi+xml, multipart/related");
  }

  public static Request publish(String target) {
    return new Request("PUBLISH", target, target).with("Event", "presence").with("Expires", "600");
  }

  public static Request publish(String target, String pidf) {
    return publish(target).body("application/pidf+xml", pidf);
  }

  /** An S-CSCF's report of a registration, with the user's REGISTER and the 200. */
  public static Request thirdPartyRegister(String user, String associated, int seconds) {
    String part = "--b\r\nContent-Type: message/sip\r\n\r\n%s\r\nTo: <" + user + ">\r\n%s\r\n\r\n";
    return new Request("REGISTER", "sip:ls.example.com", "sip:scscf.example.com")
        .with("To", "<" + user + ">")
        .with("Expires", Integer.toString(seconds))
        .body(
            "multipart/mixed;boundary=b",
            part.formatted("REGISTER sip:example.com SIP/2.0", "")
                + part.formatted("SIP/2.0 200 OK", "P-Associated-URI: <" + associated + ">\r\n")
                + "--b--\r\n");
  }

  public Request with(String name, String value) {
    headers.put(name, value);
    return this;
  }

  /** Also keeps the peer from filling in Via, Contact or Content-Length. */
  public Request without(String name) {
    return with(name, null);
  }

  public Request body(String type, String content) {
    return body(type, content.getBytes(UTF_8));
  }

  public Request body(String type, byte[] content) {
    body = content;
    return with("Content-Type", type);
  }

  /** Filter, QoS or list documents, each with the type that its root element calls for. */
  public Request asking(String... documents) {
    if (documents.length == 1) {
      return body(typeOf(documents[0]), documents[0]);
    }
    StringBuilder parts = new StringBuilder();
    for (String document : documents) {
      parts.append("--b\r\nContent-Type: " + typeOf(document) + "\r\n\r\n" + document + "\r\n");
    }
    return body("multipart/mixed;boundary=b", parts + "--b--\r\n");
  }

  private static String typeOf(String document) {
    if (document.contains("<resource-lists")) {
      return "application/resource-lists+xml";
    }
    if (document.contains("<location-qos")) {
      return "application/location-qos+xml";
    }
    return document.contains("<location-filter")
        ? "application/location-delta-filter+xml"
        : "application/simple-filter+xml";
  }

  String method() {
    return method;
  }

  String uri() {
    return uri;
  }

  public String header(String name) {
    return headers.get(name);
  }

  /** The same dialog's next request. */
  Request next(String remoteTarget, String to, int sequence) {
    Request next = new Request(method, remoteTarget, "sip:replaced");
    for (String name : new String[] {"From", "Call-ID", "P-Asserted-Identity", "Event", "Accept"}) {
      next.with(name, header(name));
    }
    return next.with("To", to).with("CSeq", sequence + " " + method).with("Expires", "600");
  }

  /** With a new branch, unless Via was set. */
  byte[] bytes(String via, String contact) {
    Map<String, String> all = new LinkedHashMap<>();
    all.put("Via", via + ";branch=z9hG4bK" + UUID.randomUUID());
    all.put("Contact", contact);
    all.put("Content-Length", Integer.toString(body.length));
    all.putAll(headers);
    StringBuilder head = new StringBuilder(method + " " + uri + " SIP/2.0\r\n");
    all.forEach((name, value) -> head.append(value == null ? "" : name + ": " + value + "\r\n"));
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    message.writeBytes((head + "\r\n").getBytes(UTF_8));
    message.writeBytes(body);
    return message.toByteArray();
  }
}
