import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Merges CycloneDX documents into the first one. Arguments: OUTPUT FIRST OTHER... */
public final class MergeBoms {
  private MergeBoms() {}

  public static void main(String[] args) throws Exception {
    DocumentBuilder parser = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder();
    Document merged = parser.parse(Path.of(args[1]).toFile());
    for (int i = 2; i < args.length; i++) {
      add(
          parser.parse(Path.of(args[i]).toFile()).getDocumentElement(),
          merged.getDocumentElement());
    }
    // Maven's "optional" only keeps a part out of the EAR or the library. All are in the release.
    for (Element component : children(child(merged.getDocumentElement(), "components"))) {
      children(component).stream()
          .filter(field -> field.getLocalName().equals("scope"))
          .forEach(scope -> scope.setTextContent("required"));
    }
    Path output = Path.of(args[0]).toAbsolutePath();
    Files.createDirectories(output.getParent());
    TransformerFactory.newDefaultInstance()
        .newTransformer()
        .transform(new DOMSource(merged), new StreamResult(output.toFile()));
  }

  /** The subject of the other document becomes a component, on which the first's depends. */
  private static void add(Element other, Element bom) {
    Element components = child(bom, "components");
    addOnce(subject(other), components, "bom-ref");
    children(child(other, "components")).forEach(each -> addOnce(each, components, "bom-ref"));

    Element graph = child(bom, "dependencies");
    for (Element node : children(child(other, "dependencies"))) {
      Element own = addOnce(node, graph, "ref");
      children(node).forEach(edge -> addOnce(edge, own, "ref"));
    }
    addOnce(reference(subject(other)), addOnce(reference(subject(bom)), graph, "ref"), "ref");
  }

  /** Copies an element unless the parent has one with the same key, and returns the parent's. */
  private static Element addOnce(Element element, Element parent, String key) {
    Optional<Element> present =
        children(parent).stream()
            .filter(each -> each.getAttribute(key).equals(element.getAttribute(key)))
            .findFirst();
    return present.orElseGet(
        () -> (Element) parent.appendChild(parent.getOwnerDocument().importNode(element, true)));
  }

  private static Element reference(Element component) {
    Element reference =
        component.getOwnerDocument().createElementNS(component.getNamespaceURI(), "dependency");
    reference.setAttribute("ref", component.getAttribute("bom-ref"));
    return reference;
  }

  private static Element subject(Element bom) {
    return child(child(bom, "metadata"), "component");
  }

  private static Element child(Element parent, String name) {
    return children(parent).stream()
        .filter(child -> child.getLocalName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child) {
        children.add(child);
      }
    }
    return children;
  }
}
