package org.locsip.notifier.xcapdiff;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.xcapdiff.SelectedResource.Name;

/**
 * The differences that one NOTIFY reports.
 *
 * @param state the version of each resource, as a subscriber knows it after this
 * @param complete false if some differences did not fit
 */
record Differences(Part body, Map<Name, String> state, boolean complete) {

  private static final String MEDIA_TYPE = "application/xcap-diff+xml";

  /** Naming every difference comes first. Components' contents get the room that is left. */
  static Differences of(URI root, Map<Name, String> known, List<SelectedResource> found) {
    Map<Name, SelectedResource> present =
        found.stream().collect(Collectors.toMap(SelectedResource::name, it -> it));
    Map<Name, String> versions = versions(found);
    List<Name> changed =
        Stream.concat(known.keySet().stream(), versions.keySet().stream())
            .distinct()
            .filter(name -> !known.getOrDefault(name, "").equals(versions.get(name)))
            .sorted(Comparator.comparing(Name::kind).thenComparing(Name::sel))
            .toList();

    Map<Name, String> state = new HashMap<>(known);
    List<String> lines = new ArrayList<>();
    int room = SelectedResource.MAX_BODY_BYTES - size(DiffXml.document(root, List.of()));
    for (Name name : changed) {
      String line = DiffXml.withoutContent(name, known.get(name), versions.get(name));
      if (size(line) > room) {
        break;
      }
      room -= size(line);
      lines.add(line);
      state.compute(name, (same, earlier) -> versions.get(name));
    }
    for (int i = 0; i < lines.size(); i++) {
      SelectedResource component = present.get(changed.get(i));
      if (component != null && component.content() != null) {
        String line = DiffXml.withContent(component, component.content());
        int growth = size(line) - size(lines.get(i));
        if (growth <= room) {
          room -= growth;
          lines.set(i, line);
        }
      }
    }
    return new Differences(
        part(DiffXml.document(root, lines)), state, lines.size() == changed.size());
  }

  static Map<Name, String> versions(List<SelectedResource> found) {
    return found.stream()
        .collect(Collectors.toMap(SelectedResource::name, SelectedResource::version));
  }

  /** What an entity tag stands for: the URI list, in any order, and its state (RFC 5875 4.7). */
  static List<Part> entity(Set<Selection> selections, Map<Name, String> state) {
    return Stream.concat(selections.stream(), state.entrySet().stream())
        .map(Object::toString)
        .sorted()
        .map(Differences::part)
        .toList();
  }

  private static Part part(String text) {
    return new Part(MEDIA_TYPE, null, text.getBytes(UTF_8));
  }

  private static int size(String text) {
    return text.getBytes(UTF_8).length;
  }
}
