package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.UsageRules;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.model.View;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.policy.Grant;
import org.locsip.policy.Obscurer;

/**
 * A Target's location, and what is made from it. Each view is built, and each document written and
 * tagged, once for all the watchers who share it.
 */
public final class Views {
  private static final int MAX_KEPT = 64;

  /** A NOTIFY's body and its entity tag (LOCSIP 5.2.1.5). */
  public record Document(List<Part> body, String entityTag) {}

  private record DocumentKey(String entity, LocationContent content, LocationType first) {}

  private final Landmarks landmarks;
  private final KeyDerivation keys;
  private final DurableRecord<TargetState> state;
  private final Set<String> withdrawnSources;
  private final Map<Grant, View> views = new HashMap<>(2);
  private final Map<DocumentKey, Document> documents = new HashMap<>(2);
  private LocationContent location = LocationContent.UNKNOWN;
  private Instant since = Instant.EPOCH;

  private volatile @Nullable Instant located;

  Views(
      KeyDerivation keys,
      DurableRecord<TargetState> state,
      Landmarks landmarks,
      Set<String> withdrawnSources) {
    this.withdrawnSources = withdrawnSources;
    this.keys = keys;
    this.state = state;
    this.landmarks = landmarks;
  }

  public LocationContent location() {
    return location;
  }

  /** When the location last changed. */
  public Instant since() {
    return since;
  }

  /** The time of its fix. Any thread may call this. */
  public @Nullable Instant located() {
    return located;
  }

  /** False if the Target is there already. */
  boolean moveTo(LocationContent next, Instant now) {
    if (next.equals(location) && !since.equals(Instant.EPOCH)) {
      return false;
    }
    location = next;
    since = now;
    located = next.fix() == null ? null : next.fix().timestamp();
    views.clear();
    documents.clear();
    return true;
  }

  /** Whether it comes from a source that has been revoked since. */
  boolean isWithdrawn(LocationContent content) {
    return content.source() != null && withdrawnSources.contains(content.source());
  }

  /** Whether it is an earlier fix of somebody who no longer has this number. */
  boolean isFormerOwners(Fix fix) {
    return state.value().isFormerOwners(fix) && !fix.equals(location.fix());
  }

  View under(Grant grant) {
    makeRoom(views);
    return views.computeIfAbsent(grant, this::build);
  }

  /** An earlier fix under an unrestricted grant, which leaves no landmark. */
  View exact(TrackPoint point, Grant grant) {
    Fix shown = grant.apply(point.fix(), landmarks.obscurer());
    return new View(point.fix(), grant, new LocationContent(shown, List.of(), point.source()));
  }

  /** What a grant would show. Asking leaves no trace. */
  public @Nullable Fix preview(Grant grant) {
    Fix fix = location.fix();
    return fix == null ? null : grant.apply(fix, landmarks.obscurer());
  }

  Document document(String entity, LocationContent content, LocationType first, Instant now) {
    makeRoom(documents);
    DocumentKey key = new DocumentKey(entity, content, first);
    Document timeless = documents.computeIfAbsent(key, this::tag);
    Fix fix = content.fix();
    // A retention that the rules set runs from now, but is tagged as its duration.
    return fix != null && fix.usageRules().retention() instanceof UsageRules.Retention.For
        ? new Document(write(key, now), timeless.entityTag())
        : timeless;
  }

  private View build(Grant grant) {
    Fix fix = location.fix();
    if (fix == null) {
      return View.NOTHING;
    }
    List<Part> attachments = grant.unrestricted() ? location.attachments() : List.of();
    Obscurer obscurer = landmarks.obscurer();
    Fix shown = grant.apply(fix, obscurer);
    if (grant.radiusMetres() != null) {
      landmarks.remember(obscurer, fix);
    }
    LocationContent content =
        new LocationContent(shown, attachments, shown == null ? null : location.source());
    return new View(fix, grant, content.equals(location) ? location : content);
  }

  private Document tag(DocumentKey key) {
    List<Part> body = write(key, Instant.EPOCH);
    return new Document(body, keys.entityTag(body));
  }

  private static List<Part> write(DocumentKey key, Instant now) {
    byte[] pidf = PidfWriter.write(key.entity, key.content.fix(), key.first, now);
    List<Part> body = new ArrayList<>();
    body.add(new Part("application/pidf+xml", null, pidf));
    body.addAll(key.content.attachments());
    return List.copyOf(body);
  }

  private static void makeRoom(Map<?, ?> cache) {
    if (cache.size() > MAX_KEPT) {
      cache.clear();
    }
  }
}
