package org.locsip.xcap;

import java.net.URI;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.ListMembers;
import org.locsip.xcap.ResourceLists.Kind;
import org.locsip.xcap.ResourceLists.Node;
import org.locsip.xcap.UrlPolicy.Destination;

/**
 * Flattens one user's lists (RFC 4826 4.5) from the documents at hand, and notes those that it
 * lacks. Its results count only if it lacks none. Loops and duplicates are dropped.
 */
final class ListWalk {

  /** A list counts again for each anchor that leads to it, so this bounds time and memory. */
  static final int MAX_STEPS = 500_000;

  /** Some clients percent-encode the whole URI of an entry. */
  private static final Pattern ENCODED = Pattern.compile("(?i)(?:sips?|pres|tel)%3A");

  /** A whole document, in our XDMS or at an allow-listed URL. */
  record Source(URI uri, boolean own) {}

  /** A node, and the XCAP root that an {@code entry-ref} inside it is relative to. */
  private record Found(Node node, String root) {}

  private record Reference(String url, Kind expected) {}

  private final UrlPolicy policy;
  private final Users users;
  private final UserId owner;
  private final Map<Source, Fetched<ResourceLists>> atHand;
  private final Map<Source, Fetched<ResourceLists>> used = new HashMap<>();
  private final Set<Source> lacking = new LinkedHashSet<>();
  private final Map<Reference, Optional<Found>> followed = new HashMap<>();
  private final Map<Node, Optional<UserId>> entries = new HashMap<>();
  private int steps;

  ListWalk(
      UrlPolicy policy, Users users, UserId owner, Map<Source, Fetched<ResourceLists>> atHand) {
    this.policy = policy;
    this.users = users;
    this.owner = owner;
    this.atHand = atHand;
  }

  /** Empty if the anchor does not lead to a list that the owner may read. */
  Optional<ListMembers> members(String anchor) {
    return follow(anchor, Kind.LIST).map(this::flatten);
  }

  Map<Source, Fetched<ResourceLists>> used() {
    return used;
  }

  Set<Source> lacking() {
    return lacking;
  }

  int steps() {
    return steps;
  }

  private ListMembers flatten(Found list) {
    Set<UserId> members = new LinkedHashSet<>();
    boolean complete = true;
    Set<Node> seen = new HashSet<>(Set.of(list.node));
    Deque<Found> waiting = new ArrayDeque<>(List.of(list));
    while (!waiting.isEmpty() && steps <= MAX_STEPS) {
      Found next = waiting.remove();
      for (Node child : next.node.children) {
        steps++;
        Found found = dereference(child, next.root).orElse(null);
        if (found == null) {
          complete = false;
        } else if (found.node.kind == Kind.ENTRY) {
          entries.computeIfAbsent(found.node, this::user).ifPresent(members::add);
        } else if (seen.add(found.node)) {
          waiting.add(found);
        }
      }
    }
    return new ListMembers(members, complete);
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
    int separator = segments.indexOf("~~");
    int auid = auidIndex(segments.subList(0, Math.max(0, separator)));
    if (separator < 0 || (destination.own() && auid < 0)) {
      return Optional.empty();
    }
    Source source = new Source(URI.create(upTo(destination.url(), separator)), destination.own());
    Fetched<ResourceLists> document = atHand.get(source);
    if (document == null) {
      lacking.add(source);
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

  private Optional<UserId> user(Node entry) {
    String uri = entry.value.strip();
    return users.parse(ENCODED.matcher(uri).lookingAt() ? HttpUrl.decode(uri) : uri);
  }
}
