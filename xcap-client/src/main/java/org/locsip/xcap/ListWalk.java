package org.locsip.xcap;

import java.net.URI;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.ListMembers;
import org.locsip.xcap.FlatList.Entry;
import org.locsip.xcap.ResourceListsDocument.Kind;
import org.locsip.xcap.ResourceListsDocument.Node;
import org.locsip.xcap.RlsServicesDocument.Definition;
import org.locsip.xcap.UrlPolicy.Destination;

/**
 * Flattens one user's lists (RFC 4826 4.5) from the documents that are loaded, and notes those that
 * are missing. Its results are valid only if none is. Loops and duplicates are dropped.
 */
final class ListWalk {

  /** A list counts again for each anchor that leads to it, so this bounds time and memory. */
  static final int MAX_STEPS = 500_000;

  /** Some clients percent-encode the whole URI of an entry. */
  private static final Pattern ENCODED = Pattern.compile("(?i)(?:sips?|pres|tel)%3A");

  /** What can go into a header as it is: printable ASCII, without quotes and angle brackets. */
  private static final Pattern REQUEST_URI = Pattern.compile("[!-~&&[^\"<>]]++");

  /** Where a document is: in our XDMS, or at an allow-listed URL. */
  record Source(URI uri, boolean own) {}

  /** A node, and the XCAP root that an {@code entry-ref} inside it is relative to. */
  private record Found(Node node, String root) {}

  private record Reference(String url, Kind expected) {}

  /**
   * How the visit of a list went.
   *
   * @param complete whether every reference led somewhere
   * @param misspelt whether an entry was dropped for an invisible character
   */
  private record Outcome(boolean complete, boolean misspelt) {}

  private final UrlPolicy policy;
  private final Users users;
  private final UserId owner;
  private final Map<Source, Fetched<ResourceListsDocument>> loaded;
  private final Map<Source, Fetched<ResourceListsDocument>> used = new HashMap<>();
  private final Set<Source> missing = new LinkedHashSet<>();
  private final Map<Reference, Optional<Found>> followed = new HashMap<>();
  private final Map<Node, Optional<Entry>> entries = new HashMap<>();
  private final Set<Node> withInvisibleCharacter = new HashSet<>();
  private int steps;

  ListWalk(
      UrlPolicy policy,
      Users users,
      UserId owner,
      Map<Source, Fetched<ResourceListsDocument>> loaded) {
    this.policy = policy;
    this.users = users;
    this.owner = owner;
    this.loaded = loaded;
  }

  /**
   * Empty if the anchor does not lead to a list that the owner may read. Also if an entry has an
   * invisible character, since the user whom it seems to name would escape the list's rule.
   */
  Optional<ListMembers> members(String anchor) {
    return follow(anchor, Kind.LIST)
        .flatMap(
            list -> {
              Set<UserId> members = new LinkedHashSet<>();
              Outcome outcome =
                  visit(list, RlsServicesDocument.NONE, entry -> members.add(entry.user()));
              return outcome.misspelt()
                  ? Optional.empty()
                  : Optional.of(new ListMembers(members, outcome.complete()));
            });
  }

  /**
   * The members to subscribe to. A reference that leads nowhere counts as an empty list.
   *
   * @param services the owner's, which an entry may name
   */
  FlatList flatList(Node list, RlsServicesDocument services) {
    Found found = dereference(list, policy.root()).orElse(null);
    if (found == null) {
      return new FlatList(null, List.of());
    }
    Map<UserId, Entry> members = new LinkedHashMap<>();
    visit(
        found,
        services,
        entry -> {
          if (REQUEST_URI.matcher(entry.uri()).matches()) {
            members.putIfAbsent(entry.user(), entry);
          }
        });
    return new FlatList(found.node.displayName, List.copyOf(members.values()));
  }

  /** Every entry that was met, duplicates too. */
  Stream<Entry> entries() {
    return entries.values().stream().flatMap(Optional::stream);
  }

  Map<Source, Fetched<ResourceListsDocument>> used() {
    return used;
  }

  Set<Source> missing() {
    return missing;
  }

  int steps() {
    return steps;
  }

  /** Depth first. */
  private Outcome visit(Found list, RlsServicesDocument services, Consumer<Entry> visitor) {
    boolean complete = true;
    boolean misspelt = false;
    Set<Node> seen = new HashSet<>();
    // Not by recursion: externals can chain far deeper than XML may nest.
    Deque<Found> waiting = new ArrayDeque<>(List.of(list));
    while (!waiting.isEmpty() && steps <= MAX_STEPS) {
      Found next = waiting.pop();
      Found found = dereference(next.node, next.root).orElse(null);
      if (found == null) {
        complete = false;
      } else if (seen.add(found.node)) {
        List<Node> children = found.node.children;
        steps += children.size();
        for (int i = children.size() - 1; i >= 0; i--) {
          waiting.push(new Found(children.get(i), found.root));
        }
        Entry entry = found.node.kind == Kind.ENTRY ? entry(found.node, next.node) : null;
        misspelt |= withInvisibleCharacter.contains(found.node);
        Definition service = entry == null ? null : serviceAt(entry, services);
        if (service != null && service.presence()) {
          waiting.push(new Found(service.list(), policy.root()));
        } else if (service == null && entry != null) {
          visitor.accept(entry);
        }
      }
    }
    return new Outcome(complete, misspelt);
  }

  private @Nullable Definition serviceAt(Entry entry, RlsServicesDocument services) {
    Map<String, Definition> byKey = services.byKey();
    return byKey.isEmpty() ? null : byKey.get(ServiceKey.of(entry.uri(), users));
  }

  private Optional<Found> dereference(Node node, String root) {
    return switch (node.kind) {
      case EXTERNAL -> follow(node.value, Kind.LIST);
      case ENTRY_REF -> follow(root + "/" + node.value.strip().replaceFirst("^/", ""), Kind.ENTRY);
      case DOCUMENT, LIST, ENTRY -> Optional.of(new Found(node, root));
    };
  }

  private Optional<Found> follow(String url, Kind expected) {
    return followed.computeIfAbsent(new Reference(url, expected), this::find);
  }

  private Optional<Found> find(Reference reference) {
    Destination destination;
    try {
      destination = policy.check(reference.url, owner);
    } catch (InvalidDocumentException mayNotBeRead) {
      return Optional.empty();
    }
    List<String> segments = destination.url().segments();
    int separator = segments.indexOf(XcapUri.SEPARATOR);
    int auid = auidIndex(segments.subList(0, Math.max(0, separator)));
    if (separator < 0 || (destination.own() && auid < 0)) {
      return Optional.empty();
    }
    Source source = new Source(URI.create(upTo(destination.url(), separator)), destination.own());
    Fetched<ResourceListsDocument> document = loaded.get(source);
    if (document == null) {
      missing.add(source);
      return Optional.empty();
    }
    used.put(source, document);
    String root = upTo(destination.url(), Math.max(0, auid));
    return document
        .content()
        .flatMap(
            lists ->
                lists.select(String.join("/", segments.subList(separator + 1, segments.size()))))
        .filter(node -> node.kind == reference.expected)
        .map(node -> new Found(node, root));
  }

  /** Where the XCAP root ends in the path of a resource-lists document; -1 for any other path. */
  private static int auidIndex(List<String> path) {
    for (int i = 0; i + 1 < path.size(); i++) {
      if (path.get(i).equals(XcapUri.RESOURCE_LISTS) && path.get(i + 1).matches("users|global")) {
        return i;
      }
    }
    return -1;
  }

  private static String upTo(HttpUrl url, int segments) {
    String[] raw = url.uri().getRawPath().split("/", -1);
    return url.uri().getScheme()
        + "://"
        + url.uri().getRawAuthority()
        + String.join("/", Arrays.copyOf(raw, segments + 1));
  }

  /** An entry without a display name takes that of the entry-ref that led to it. */
  private @Nullable Entry entry(Node node, Node reference) {
    Entry entry = entries.computeIfAbsent(node, this::read).orElse(null);
    return entry == null || entry.name() != null
        ? entry
        : new Entry(entry.uri(), entry.user(), reference.displayName);
  }

  private Optional<Entry> read(Node node) {
    String text = node.value.strip();
    String uri = ENCODED.matcher(text).lookingAt() ? PercentEncoding.decodeLeniently(text) : text;
    boolean plain = REQUEST_URI.matcher(uri).matches() && uri.indexOf('?') < 0;
    Optional<UserId> named = users.parse(uri);
    if (named.isEmpty() && Users.invisibleCharacter(uri).isPresent()) {
      withInvisibleCharacter.add(node);
    }
    return named.map(
        user -> new Entry(plain ? uri : ServiceKey.of(uri, users), user, node.displayName));
  }
}
