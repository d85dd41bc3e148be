package org.locsip.location.pidf;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads civic address elements: RFC 5139's, RFC 4119's older ones, and RFC 6848's extensions. */
public final class CivicReader {

  private static final Map<String, String> NAMES =
      CivicAddress.ELEMENT_NAMES.stream()
          .collect(toUnmodifiableMap(name -> name.toLowerCase(Locale.ROOT), name -> name));

  private CivicReader() {}

  /**
   * Reads the address whose elements are the children of {@code element}, or of a {@code
   * civicAddress} in it. Empty elements are left out. Every element that RFC 5139 does not define
   * becomes an extension, so that a condition never matches more than it says.
   */
  public static CivicAddress read(Element element) throws InvalidDocumentException {
    List<Element> children = element.children();
    boolean wrapped = children.size() == 1 && isAddress(PidfElements.key(children.get(0)));
    return read(wrapped ? children.get(0) : element, element.attribute("lang"));
  }

  public static CivicAddress read(Element address, @Nullable String inheritedLanguage)
      throws InvalidDocumentException {
    String language = Lexical.language(address.attribute("lang"));
    Map<String, String> elements = new HashMap<>();
    List<CivicAddress.Extension> extensions = new ArrayList<>();
    for (Element child : address.children()) {
      String value = Lexical.token(child.text());
      String name = NAMES.get(PidfElements.key(child));
      if (name == null) {
        if (!child.content().isEmpty()) {
          extensions.add(new CivicAddress.Extension(namespaceOf(child), child.name(), value));
        }
      } else if (!value.isEmpty() && !elements.containsKey(name)) {
        elements.put(name, name.equals("country") ? country(child, value) : value);
        language = language != null ? language : Lexical.language(child.attribute("lang"));
      }
    }
    return new CivicAddress(
        language != null ? language : Lexical.language(inheritedLanguage), elements, extensions);
  }

  static boolean isAddress(String key) {
    return key.equals("civicaddress") || key.equals("civiladdress");
  }

  static boolean isAddressElement(String key) {
    return NAMES.containsKey(key);
  }

  /** RFC 6848's own four elements are often put in the namespace of their neighbours. */
  private static String namespaceOf(Element extension) {
    boolean registered =
        Extensions.REGISTERED_CIVIC.contains(extension.name())
            && Namespaces.isPidfFamily(extension.namespace());
    return registered ? Namespaces.CIVIC_EXTENSIONS : Lexical.namespace(extension.namespace());
  }

  private static String country(Element element, String value) throws InvalidDocumentException {
    String upper = value.toUpperCase(Locale.ROOT);
    String code = Lexical.isCountry(upper) ? upper : Countries.CODES.get(upper);
    if (code == null) {
      throw PidfElements.invalid(element, "must be a two-letter ISO 3166 code");
    }
    return code;
  }

  /** Two-letter codes by three-letter code and by English name, loaded only when needed. */
  private static final class Countries {
    static final Map<String, String> CODES = new HashMap<>();

    static {
      for (String code : Locale.getISOCountries()) {
        Locale country = new Locale.Builder().setRegion(code).build();
        CODES.put(country.getISO3Country(), code);
        CODES.put(country.getDisplayCountry(Locale.ENGLISH).toUpperCase(Locale.ROOT), code);
      }
    }
  }
}
