import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Writes the licence notices of a CycloneDX document's components. Arguments: OUTPUT BOM
 * MAVEN-REPOSITORY LICENCE-TEXTS, the last being a zip with {@code licenses/SPDX-ID.txt}.
 */
public final class Notices {
  private static final String INTRODUCTION =
      """
      The parts of locsip that others wrote. bom.xml lists the same in CycloneDX.

      1. Each part, with the licences that its POM names.
      2. The licence and notice files that the parts carry.
      3. The text of each of those licences.

      The source files of Restcomm SIP Servlets (org.mobicents.servlet.sip) name the AGPL 3.0,
      though their POM names the LGPL. WildFly lists its own parts in server/wildfly/docs/licenses.

      The large libraries in locsip.ear have one added file, META-INF/jandex.idx, which makes WildFly
      start faster. The hashes in bom.xml are those of the jars as they were published.
      """;

  /**
   * The texts for names that are no current SPDX identifier. The jars that have the classpath
   * exception carry its text.
   */
  private static final Map<String, List<String>> TEXTS =
      Map.of(
          "The MIT License(MIT)", List.of("MIT"),
          "EPL 1.0", List.of("EPL-1.0"),
          "GNU Affero General Public License", List.of("AGPL-3.0-only"),
          "GNU General Public License, version 2", List.of("GPL-2.0-only"),
          "GNU LESSER GENERAL PUBLIC LICENSE", List.of("LGPL-2.1-only", "LGPL-3.0-only"),
          "GPL-2.0-with-classpath-exception", List.of("GPL-2.0-only"),
          "(CDDL-1.0 OR GPL-2.0-with-classpath-exception)",
              List.of("CDDL-1.0", "CDDL-1.1", "GPL-2.0-only"),
          "Public Domain", List.of());

  private static final Pattern NOTICE_FILE =
      Pattern.compile(
          "(?i)(.*/)?(licen[cs]es?/[^/]+|[^/]*(licen[cs]e|notice|copying)[^/]*)(?<!\\.class)");

  private static final Pattern CLASSIFIER = Pattern.compile("[?&]classifier=([^&]+)");

  /** The {@code classifier} is empty, or begins with a hyphen. */
  private record Part(
      String group, String name, String version, String classifier, List<String> licences) {
    Path jar(Path repository) {
      Path folder = repository.resolve(group.replace('.', '/')).resolve(name).resolve(version);
      return folder.resolve(name + "-" + version + classifier + ".jar");
    }

    @Override
    public String toString() {
      return group + ":" + name + ":" + version + classifier;
    }
  }

  private Notices() {}

  public static void main(String[] args) throws Exception {
    List<Part> parts = parts(Path.of(args[1]));
    try (PrintWriter out = new PrintWriter(args[0], UTF_8);
        ZipFile texts = new ZipFile(args[3])) {
      out.print(INTRODUCTION);
      heading(out, "1. Parts");
      for (Part part : parts) {
        String licences = String.join("; ", part.licences());
        out.println(part + "  " + (licences.isEmpty() ? "(its POM names no licence)" : licences));
      }
      for (var notice : carried(parts, Path.of(args[2])).entrySet()) {
        heading(out, "2. From " + String.join("\n        ", notice.getValue()));
        out.println(notice.getKey());
      }
      for (String licence : textsNeeded(parts)) {
        ZipEntry text = texts.getEntry("licenses/" + licence + ".txt");
        if (text == null) {
          throw new IOException("no text for the licence \"" + licence + "\": add it to TEXTS");
        }
        heading(out, "3. " + licence);
        out.println(read(texts, text));
      }
    }
  }

  private static List<Part> parts(Path bom) throws Exception {
    Element root =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(bom.toFile())
            .getDocumentElement();
    List<Part> parts = new ArrayList<>();
    for (Element component : all(root, "component")) {
      List<String> licences = new ArrayList<>();
      for (Element named : all(component, "licenses")) {
        List.of("id", "name", "expression")
            .forEach(tag -> all(named, tag).forEach(each -> licences.add(each.getTextContent())));
      }
      boolean isPart = component.getParentNode().getParentNode().equals(root);
      if (isPart && !first(component, "group").equals("org.locsip")) {
        Matcher classifier = CLASSIFIER.matcher(first(component, "purl"));
        parts.add(
            new Part(
                first(component, "group"),
                first(component, "name"),
                first(component, "version"),
                classifier.find() ? "-" + classifier.group(1) : "",
                licences));
      }
    }
    parts.sort(Comparator.comparing(Part::toString));
    return parts;
  }

  /** Each distinct text, with the parts that carry it. */
  private static Map<String, List<String>> carried(List<Part> parts, Path repository)
      throws IOException {
    Map<String, List<String>> carriers = new LinkedHashMap<>();
    for (Part part : parts) {
      if (part.name().equals("wildfly-dist")) {
        continue;
      }
      try (ZipFile jar = new ZipFile(part.jar(repository).toFile())) {
        for (ZipEntry entry : Collections.list(jar.entries())) {
          if (!entry.isDirectory() && NOTICE_FILE.matcher(entry.getName()).matches()) {
            carriers
                .computeIfAbsent(read(jar, entry), text -> new ArrayList<>())
                .add(part + " " + entry.getName());
          }
        }
      }
    }
    return carriers;
  }

  private static Set<String> textsNeeded(List<Part> parts) {
    Set<String> needed = new TreeSet<>();
    for (Part part : parts) {
      part.licences().forEach(name -> needed.addAll(TEXTS.getOrDefault(name, List.of(name))));
    }
    return needed;
  }

  private static void heading(PrintWriter out, String title) {
    out.printf("%n%s%n%s%n%n", "=".repeat(100), title);
  }

  private static String read(ZipFile zip, ZipEntry entry) throws IOException {
    return new String(zip.getInputStream(entry).readAllBytes(), UTF_8)
        .replace("\r", "")
        .stripTrailing();
  }

  private static String first(Element parent, String tag) {
    return all(parent, tag).get(0).getTextContent();
  }

  private static List<Element> all(Element parent, String tag) {
    NodeList found = parent.getElementsByTagName(tag);
    List<Element> all = new ArrayList<>();
    for (int i = 0; i < found.getLength(); i++) {
      all.add((Element) found.item(i));
    }
    return all;
  }
}
