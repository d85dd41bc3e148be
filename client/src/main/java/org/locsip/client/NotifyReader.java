package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.client.EventSequence.Progress;
import org.locsip.client.EventSequence.Step;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Pending;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.location.Fix;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Reads a subscription's NOTIFYs, and knows whether what it has is complete: the entity tag of RFC
 * 5839, and a list's version (RFC 4662 5.6). Guarded by its subscriber's lock.
 */
final class NotifyReader implements EventPackage {
  private final SubscriptionContext context;
  private final TargetStates states;
  private final int part;
  private final Query query;
  private final String subject;
  private final boolean periodic;
  private final EventSequence sequence;

  /** Null unless we hold the whole state that it stands for. */
  private @Nullable String entityTag;

  private long version = -1;
  private boolean incomplete;
  private boolean fullStateRequested;
  private boolean wantsRefresh;
  private boolean paused;

  /** From a pause until the state that ends it. A NOTIFY in between was on its way before. */
  private boolean behind;

  NotifyReader(
      SubscriptionContext context,
      TargetStates states,
      int part,
      Query query,
      Map<String, Progress> saved) {
    this.context = context;
    this.states = states;
    this.part = part;
    this.query = query;
    subject = query.uri(context.agent().identity());
    periodic = query.isPeriodic();
    sequence = new EventSequence(saved);
  }

  @Override
  public String watcher() {
    return query.watcherOr(context.agent().identity());
  }

  @Override
  public String uri() {
    return subject;
  }

  @Override
  public List<String> headers(boolean initial) {
    List<String> headers = new ArrayList<>(query.headers(initial));
    headers.addAll(List.of(UserAgent.ACCEPT_CONTACT, "Accept: " + LocationDocumentReader.PIDF));
    return headers;
  }

  @Override
  public @Nullable MimePart body(@Nullable MimePart keyId) {
    return query.body(keyId);
  }

  @Override
  public Map<String, Progress> progress() {
    return sequence.progress();
  }

  @Override
  public void reset() {
    entityTag = null;
    version = -1;
    wantsRefresh = false;
    sequence.restart();
  }

  @Override
  public void requestFullState() {
    fullStateRequested = true;
    wantsRefresh = true;
  }

  @Override
  public void setPaused(boolean pause) {
    paused = pause;
    behind = true;
    sequence.doubtAll();
  }

  @Override
  public boolean wantsRefresh() {
    return wantsRefresh;
  }

  /** A tag would suppress the periodic NOTIFYs too, while the state is the same (RFC 5839 6.3). */
  @Override
  public @Nullable String condition() {
    wantsRefresh = false;
    states.discardExpired(Instant.now());
    boolean lacksState = fullStateRequested || incomplete || states.hasDiscarded(part);
    return lacksState || periodic ? null : entityTag;
  }

  @Override
  public void process(SIPRequest notify, boolean pending) {
    LocsipEvent event = LocsipEvent.parse(HeaderValues.first(notify, "Locsip-Event").orElse(""));
    Notice bodiless = new Notice(subject, "", event, pending ? new Pending(subject) : null);
    byte[] content = notify.getRawContent();
    if (content == null || content.length == 0) {
      take(bodiless, false);
      return;
    }
    MimePart body = new MimePart(HeaderValues.first(notify, "Content-Type").orElse(""), content);
    String why = HeaderValues.first(notify, "Locsip-Reason").orElse("");
    entityTag = null;
    try {
      NotifyBody parsed = NotifyBody.read(body, bodiless, why, context.documents());
      if (parsed.version() < 0 && pending) {
        take(bodiless, false);
        return;
      }
      // So that nobody sees the locations of half a NOTIFY.
      synchronized (states) {
        if (merge(parsed, why.isEmpty() || why.contains("subscribe"))) {
          entityTag = HeaderValues.first(notify, "SIP-ETag").orElse(null);
        }
      }
    } catch (InvalidDocumentException e) {
      context.delivery().tell(new Unreadable(subject, String.valueOf(e.getMessage())));
    }
  }

  private boolean merge(NotifyBody parsed, boolean answersRefresh) {
    if (parsed.full()) {
      incomplete = false;
    } else if (parsed.version() != version + 1 || version < 0) {
      incomplete = true;
      wantsRefresh = true;
      if (parsed.version() <= version) {
        // A retry has the version of the first try, but may have gathered more events.
        parsed.notices().values().stream()
            .filter(notice -> notice.event().number() > 0)
            .forEach(notice -> take(notice, false));
        return false;
      }
    }
    version = parsed.version();
    boolean requested = fullStateRequested && parsed.full() && (answersRefresh || version >= 0);
    fullStateRequested &= !requested;
    // A refresh restarts the period, so its answer stands in for a periodic NOTIFY.
    parsed
        .notices()
        .values()
        .forEach(notice -> take(notice, requested || (periodic && parsed.full())));
    if (parsed.full()) {
      sequence.keepOnly(parsed.notices().keySet());
      states.keepOnly(part, parsed.notices().keySet());
    }
    behind &= paused || !(parsed.full() && answersRefresh);
    if (behind) {
      sequence.doubtAll();
    }
    return true;
  }

  private void take(Notice notice, boolean always) {
    Fix last = states.locationOf(notice.target());
    if (!sequence.isRepeat(notice)) {
      states.update(
          part, notice, sequence.take(notice, last), always || notice.event().number() > 0);
    } else if (notice.state() instanceof Located located
        && (last == null || located.fix().timestamp().isAfter(last.timestamp()))) {
      // A repeat may be all that a full state says of this Target.
      Located plain =
          new Located(
              notice.target(),
              located.fix(),
              List.of("update"),
              located.sides(),
              located.objects());
      states.update(part, notice.with(plain), Step.NONE, false);
    }
  }
}
