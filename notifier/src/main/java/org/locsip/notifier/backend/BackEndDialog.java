package org.locsip.notifier.backend;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Part;

/** One attempt at a back-end subscription, which is one dialog. */
final class BackEndDialog {

  private static final int BLOCK = 1_000;

  final String id;
  @Nullable RemoteParty remote;
  long sequence;
  long remoteSequence = -1;
  List<Part> documents = List.of();
  boolean asking;
  boolean askAgain;
  boolean notified;

  /** A SUBSCRIBE has been sent since the last NOTIFY. */
  boolean expecting;

  /** It is given up unless a NOTIFY comes by then. */
  @Nullable Instant notifyBy;

  @Nullable Instant expiresAt;

  /** When the other server last showed that it knows this dialog. */
  Instant confirmed = Instant.MIN;

  private long reservedSequence = BLOCK;

  BackEndDialog(String id) {
    this.id = id;
  }

  /** Its documents count as unsent, since a change to them may have been on its way. */
  BackEndDialog(StoredBackEndDialog saved) {
    this(saved.id());
    remote = saved.remote();
    sequence = saved.reservedSequence();
    reservedSequence = sequence;
    notified = true;
  }

  /** Moves on to the next CSeq. True if that begins a block, which must be stored first. */
  boolean advance() {
    boolean beyond = ++sequence > reservedSequence;
    reservedSequence += beyond ? BLOCK : 0;
    return beyond;
  }

  /** Whether the NOTIFY is of this dialog, and from the domain that the SUBSCRIBE went to. */
  boolean owns(String dialog, ReceivedNotify notify, BackEndRequest.Route route) {
    return id.equals(dialog)
        && Objects.equals(notify.peerDomain(), route.peerDomain())
        && (remote == null || remote.tag().equals(notify.remote().tag()));
  }

  NotifyCause cause() {
    if (!notified) {
      return NotifyCause.FIRST;
    }
    return expecting ? NotifyCause.REFRESH : NotifyCause.UNASKED;
  }

  /** RFC 6665 4.4.1: the first NOTIFY sets the route, and each may bring a new Contact. */
  void follow(ReceivedNotify notify, Instant now) {
    RemoteParty from = notify.remote();
    remote =
        remote == null || !notified
            ? from
            : new RemoteParty(from.tag(), from.contact(), remote.routeSet());
    remoteSequence = notify.sequence();
    notified = true;
    expecting = false;
    confirmed = now;
  }

  @Nullable StoredBackEndDialog saved(List<String> documentTypes) {
    return remote == null || !notified
        ? null
        : new StoredBackEndDialog(id, remote, reservedSequence, documentTypes);
  }
}
