package org.locsip.filters;

import static org.locsip.filters.FilterElements.invalid;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.xml.namespace.QName;
import org.locsip.filters.Crossing.Direction;
import org.locsip.filters.FilterDocument.Clause;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.OpenElement;
import org.w3c.dom.Element;

/** Reads the Location Filter Document of LOCSIP 10, where each event is a trigger of its own. */
record LocsipDialect(Users users, Limits limits, CrossingReader crossings) {

  /** The specification prints its examples in no namespace. */
  private static final Set<String> NAMESPACES = Set.of("urn:oma:xml:locsip:filter:1.0", "");

  static boolean isRoot(QName name) {
    return name.getLocalPart().equals("location-filter")
        && NAMESPACES.contains(name.getNamespaceURI());
  }

  List<Change<Content>> read(FilterSetXml root) throws InvalidDocumentException {
    if (!root.filters.isEmpty() || !root.bindings.isEmpty()) {
      throw new InvalidDocumentException("location-filter cannot hold filter or ns-bindings");
    }
    List<List<Clause>> triggers = new ArrayList<>();
    for (Element event : OpenElement.elements(root.others)) {
      switch (FilterElements.nameIn(NAMESPACES, event)) {
        case "enter" -> triggers.add(List.of(crossings.read(event, Direction.ENTER)));
        case "exit" -> triggers.add(List.of(crossings.read(event, Direction.EXIT)));
        default -> conditions(event).forEach(each -> triggers.add(List.of(regions -> each)));
      }
      limits.checkTriggers(triggers.size());
    }
    Content content = new Content(triggers, Selection.ANY);
    return List.of(new Change<>(Installed.NO_ID, Scope.SUBSCRIBED, false, true, content));
  }

  private List<? extends Condition> conditions(Element event) throws InvalidDocumentException {
    CrossingReader.refuseDwell(event);
    return switch (FilterElements.nameIn(NAMESPACES, event)) {
      case "inRange" -> ranges(event, true);
      case "outOfRange" -> ranges(event, false);
      case "movedHoriz" -> List.of(new Moved(Moved.Axes.HORIZONTAL, Quantities.metres(event)));
      case "movedVert" -> List.of(new Moved(Moved.Axes.VERTICAL, Quantities.metres(event)));
      case "speedExceeds" -> List.of(new SpeedExceeds(Quantities.metresPerSecond(event)));
      case "valueChanges" -> List.of(new Changed(PathReader.steps(event), null));
      default -> throw FilterElements.unsupported(event);
    };
  }

  /** One for each entry, so that a second Target's arrival is told while the first is near. */
  private List<Range> ranges(Element event, boolean within) throws InvalidDocumentException {
    List<UserId> others = new ArrayList<>();
    List<Double> distances = new ArrayList<>();
    for (Element child : Dom.children(event)) {
      switch (FilterElements.nameIn(NAMESPACES, child)) {
        case "entry" -> others.add(user(child));
        case "distance" -> distances.add(Quantities.metres(child));
        default -> throw FilterElements.unsupported(child);
      }
    }
    if (others.isEmpty() || distances.size() != 1) {
      throw invalid(event, "must have at least one entry and exactly one distance");
    }
    return others.stream().map(other -> new Range(other, within, distances.get(0))).toList();
  }

  private UserId user(Element entry) throws InvalidDocumentException {
    String uri = Objects.requireNonNullElse(FilterElements.attribute(entry, "uri"), "");
    return users
        .parse(uri)
        .orElseThrow(
            () -> invalid(entry, "must have a sip, pres or tel uri, not '" + excerpt(uri) + "'"));
  }
}
