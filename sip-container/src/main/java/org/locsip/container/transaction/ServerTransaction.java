package org.locsip.container.transaction;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;

/** A request that waits for its final response, which may come from any thread. */
public final class ServerTransaction {
  final String key;
  final TopVia via;
  final InboundMessage message;
  final CompletableFuture<EncodedResponse> answered = new CompletableFuture<>();

  private final ServerTransactions table;
  private final AtomicBoolean ended = new AtomicBoolean();
  private final boolean inDialog;
  private volatile MessageHead head;
  private volatile boolean passedOn;
  private volatile boolean forwarded;
  private volatile boolean proceeding;

  /**
   * Until the sender is trusted or authenticated, the request is answered statelessly (RFC 3261
   * 8.2.7).
   */
  private volatile boolean senderTrusted;

  /** Whether only {@link OverloadExemptions} saved it from a 503. */
  volatile boolean exemptFromOverload;

  private @Nullable String localAddress;

  ServerTransaction(
      ServerTransactions table,
      String key,
      TopVia via,
      InboundMessage message,
      boolean senderTrusted) {
    this.senderTrusted = senderTrusted;
    this.table = table;
    this.key = key;
    this.via = via;
    this.message = message;
    head = message.head();
    inDialog = RequestChecks.isInDialog(head);
    localAddress = inDialog ? head.first("To") : null;
  }

  public MessageHead head() {
    return head;
  }

  public byte[] body() {
    return message.body();
  }

  public Flow flow() {
    return message.flow();
  }

  public boolean isInDialog() {
    return inDialog;
  }

  /** Gives a header these values, or none, for all who read the request from now on. */
  public void rewrite(String name, List<String> values) {
    head = head.with(name, values);
  }

  /** The request as a proxy sends it on, with its source marked in the first Via. */
  public MessageHead withSource() {
    List<String> lines = head.lines("Via");
    lines.set(0, via.withSource(flow()));
    List<Field> fields = new ArrayList<>();
    lines.forEach(line -> fields.add(new Field("Via", line)));
    fields.addAll(head.with("Via", List.of()).fields());
    return new MessageHead(head.startLine(), fields);
  }

  /** Has no effect in a dialog, or once a response has been made. */
  public synchronized void useTag(String tag) {
    if (localAddress == null) {
      localAddress = head.first("To") + ";tag=" + tag;
    }
  }

  /** The To header of every response. Unless another was chosen, nobody can guess its tag. */
  public synchronized String localAddress() {
    if (localAddress == null) {
      useTag(senderTrusted ? Tokens.next() : Tokens.stateless(key));
    }
    return String.valueOf(localAddress);
  }

  /** Notes that the sender is authenticated, before any response is made. */
  public void markAuthenticated() {
    senderTrusted = true;
    flow().markAuthenticated();
  }

  boolean isSenderTrusted() {
    return senderTrusted;
  }

  public boolean isExemptFromOverload() {
    return exemptFromOverload;
  }

  /** Notes that another node is serving it. */
  public void passOn() {
    passedOn = true;
  }

  boolean isPassedOn() {
    return passedOn;
  }

  /** Notes that its answer depends on a next hop. */
  public void markForwarded() {
    forwarded = true;
  }

  /** Sends the first 100 Trying, if the answer depends on a next hop or another node. */
  void proceed() {
    if (!proceeding && (forwarded || passedOn)) {
      proceeding = true;
      repeatTrying();
    }
  }

  /** RFC 3261 17.2.2: a retransmission gets the provisional response again, if there was one. */
  void repeatTrying() {
    if (proceeding) {
      List<Field> echoed =
          head.fields().stream().filter(field -> field.is("To") || field.is("Timestamp")).toList();
      respond(
          EncodedResponse.of(
              new MessageHead(EncodedResponse.statusLine(100), echoed), new byte[0]));
    }
  }

  /** Whatever follows a final response is dropped. */
  public void respond(EncodedResponse reply) {
    if (reply.status() < 200) {
      if (!ended.get()) {
        send(reply);
      }
    } else if (ended.compareAndSet(false, true)) {
      table.completed(this, reply);
      finish(reply);
    }
  }

  void finish(EncodedResponse reply) {
    table.forget(this);
    send(reply);
    answered.complete(reply);
  }

  public void refuse(int status, String cause) {
    respond(EncodedResponse.refusal(status, cause, List.of(new Field("To", localAddress()))));
  }

  private void send(EncodedResponse reply) {
    via.responseFlow(flow()).write(reply.to(message.head(), via.withSource(flow())));
  }
}
