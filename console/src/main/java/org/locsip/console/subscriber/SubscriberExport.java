package org.locsip.console.subscriber;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.TrackerTokens;
import org.locsip.fences.GeoJsonWriter;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.location.LocationType;
import org.locsip.location.geojson.Feature;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.Holdings.Watching;
import org.locsip.notifier.inspect.NodeQuery.Collect;
import org.locsip.notifier.inspect.NodeQuery.Collected;
import org.locsip.server.PersonalData;
import org.locsip.server.Server;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/**
 * All that is held about one person, as JSON that the person may be given. It has no password hash
 * or token, nobody else's location or fences, and no name of an anonymous watcher.
 */
public final class SubscriberExport {
  private static final Gson GSON =
      new GsonBuilder()
          .registerTypeAdapter(
              Instant.class, (JsonSerializer<Instant>) (it, type, json) -> text(it))
          .registerTypeAdapter(UserId.class, (JsonSerializer<UserId>) (it, type, json) -> text(it))
          .registerTypeAdapter(
              Holdings.Fence.class, (JsonSerializer<Holdings.Fence>) (it, type, json) -> fence(it))
          .create();

  record Data(
      List<UserId> identities,
      List<StoredFix> fixes,
      List<Subscription> watchers,
      List<Subscription> watching,
      List<Document> documents,
      List<Fences> fenceCollections,
      List<Login> accounts,
      List<TrackerTokens.Issued> trackerTokens,
      List<App> applications) {}

  /** The PIDF-LO has what GeoJSON cannot say. A fix of the track has no expiry. */
  record StoredFix(Feature location, @Nullable Instant expires, String pidf) {}

  record Subscription(
      String kind,
      @Nullable UserId target,
      List<String> watcher,
      @Nullable UserId list,
      @Nullable Instant expires,
      int waitingEvents,
      List<Holdings.Fence> fences) {}

  record Document(UserId owner, String auid, String name, String xml) {}

  record Fences(UserId owner, String name, JsonElement geoJson) {}

  record Login(String name, boolean operator) {}

  /** Without its sinks, whose URLs may hold secrets. */
  record App(String name, UserId watcher, List<String> publishesFor, Instant issued) {}

  private final Server server;
  private final OwnDocuments documents;

  /** The client is one of {@link Server#xdms}. */
  public SubscriberExport(Server server, XcapClient xcap) {
    this.server = server;
    documents = new OwnDocuments(xcap, server.xdms(), server.xml());
  }

  /**
   * For that URI and the one that it is paired with. It waits for every node, and each reads its
   * whole audit log.
   *
   * @throws IOException with a clause that says what cannot be read
   */
  public JsonObject of(UserId user) throws IOException {
    PersonalData nodes = server.personalData();
    List<UserId> person = nodes.identitiesOf(user);
    JsonObject json = GSON.toJsonTree(collect(person)).getAsJsonObject();
    AuditHistory.Lines audit = new AuditHistory(nodes).all(person);
    json.add("auditLog", GSON.toJsonTree(audit.lines()));
    json.addProperty("auditLogIsComplete", audit.complete());
    json.add("exported", text(Instant.now()));
    return json;
  }

  Data collect(List<UserId> person) throws IOException {
    Holdings held =
        Holdings.merge(
            server.personalData().ask(new Collect(person, Instant.now()), Collected.class).stream()
                .map(Collected::holdings)
                .toList());
    Map<Boolean, List<Subscription>> asWatcher =
        held.subscriptions().stream()
            .collect(
                Collectors.partitioningBy(
                    each -> isWatcher(person, each),
                    Collectors.mapping(each -> describe(each, person), Collectors.toList())));
    Users users = server.settings().users();
    return new Data(
        person,
        held.fixes().stream().map(SubscriberExport::describe).toList(),
        asWatcher.getOrDefault(false, List.of()),
        asWatcher.getOrDefault(true, List.of()),
        documentsOf(person),
        collectionsOf(person),
        server.accounts().list().stream()
            .filter(account -> account.user(users).filter(person::contains).isPresent())
            .map(account -> new Login(account.name(), account.operator()))
            .toList(),
        server.tokens().list().stream().filter(token -> person.contains(token.target())).toList(),
        server.applications().list().stream()
            .filter(app -> person.contains(app.watcher()))
            .map(app -> new App(app.name(), app.watcher(), app.domains(), app.issued()))
            .toList());
  }

  private static boolean isWatcher(List<UserId> person, Watching each) {
    return each.watcher().identities().stream().anyMatch(person::contains);
  }

  private static Subscription describe(Watching each, List<UserId> person) {
    boolean isOwn = isWatcher(person, each);
    boolean isNamed = isOwn || !each.watcher().anonymous();
    return new Subscription(
        each.kind().name().toLowerCase(Locale.ROOT).replace('_', '-'),
        each.target(),
        isNamed
            ? each.watcher().identities().stream().map(UserId::uri).sorted().toList()
            : List.of(),
        isOwn ? each.list() : null,
        each.expires(),
        each.waitingEvents(),
        each.fences());
  }

  private static StoredFix describe(Holdings.StoredFix stored) {
    String target = stored.target().uri();
    byte[] pidf = PidfWriter.write(target, stored.fix(), LocationType.GEODETIC, Instant.now());
    return new StoredFix(
        Feature.of(target, stored.fix()), stored.expires(), new String(pidf, UTF_8));
  }

  private List<Document> documentsOf(List<UserId> person) throws IOException {
    List<Document> found = new ArrayList<>();
    for (UserId owner : person) {
      for (XcapUri uri : documents.list(owner)) {
        documents
            .read(uri, owner)
            .ifPresent(
                it -> found.add(new Document(owner, uri.auid(), uri.path().get(0), it.text())));
      }
    }
    return found;
  }

  private List<Fences> collectionsOf(List<UserId> person) throws IOException {
    List<Fences> found = new ArrayList<>();
    for (Map.Entry<CollectionId, FenceCollection> each : server.fences().list().entrySet()) {
      CollectionId id = each.getKey();
      if (person.contains(id.owner())) {
        StringWriter text = new StringWriter();
        GeoJsonWriter.write(each.getValue().shapes(), text);
        found.add(new Fences(id.owner(), id.name(), JsonParser.parseString(text.toString())));
      }
    }
    return found;
  }

  /** A position's own fields are left out, as JSON has no NaN for its unknown altitude. */
  private static JsonElement fence(Holdings.Fence fence) {
    JsonSerializer<Position> degrees =
        (at, type, context) ->
            context.serialize(Map.of("lat", at.latitude(), "lon", at.longitude()));
    JsonObject json =
        new GsonBuilder()
            .registerTypeAdapter(Position.class, degrees)
            .create()
            .toJsonTree(fence.shape())
            .getAsJsonObject();
    json.addProperty("name", fence.name());
    json.addProperty("shape", fence.shape().getClass().getSimpleName());
    return json;
  }

  private static JsonElement text(Object value) {
    return new JsonPrimitive(value.toString());
  }
}
