package org.locsip.policy;

import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.LOCSIP;
import static org.locsip.policy.RuleNamespaces.OMA;
import static org.locsip.policy.RuleNamespaces.PRESENCE;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import jakarta.xml.bind.annotation.XmlAnyElement;
import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import jakarta.xml.bind.annotation.XmlElements;
import jakarta.xml.bind.annotation.XmlValue;
import java.util.ArrayList;
import java.util.List;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * A loc-rules document as Jakarta XML Binding reads it. Every child is bound to a list, so that one
 * which is repeated never replaces another, and every value to a string, to be judged later.
 */
final class RulesetXml {

  /**
   * The name, in {@link RuleNamespaces#COMMON}, that {@link RulesGrammar} gives to every unknown
   * element.
   */
  static final String EXTENSION = "extension";

  @XmlElement(name = "rule", namespace = COMMON)
  List<RuleXml> rules = new ArrayList<>();

  abstract static class Extensible {
    @XmlElement(name = EXTENSION, namespace = COMMON)
    List<Empty> extensions = new ArrayList<>();
  }

  static final class RuleXml {
    @XmlAttribute String id = "";

    @XmlElements({
      @XmlElement(name = "conditions", namespace = COMMON, type = Conditions.class),
      @XmlElement(name = "actions", namespace = COMMON, type = Actions.class),
      @XmlElement(name = "transformations", namespace = COMMON, type = Transformations.class)
    })
    List<Object> parts = new ArrayList<>();
  }

  static final class Conditions extends Extensible {
    @XmlElement(name = "identity", namespace = COMMON)
    List<Identity> identities = new ArrayList<>();

    @XmlElement(name = "external-list", namespace = OMA)
    List<ExternalList> externalLists = new ArrayList<>();

    @XmlElement(name = "other-identity", namespace = OMA)
    List<Empty> otherIdentities = new ArrayList<>();

    @XmlElement(name = "anonymous-request", namespace = OMA)
    List<Empty> anonymousRequests = new ArrayList<>();

    @XmlElement(name = "validity", namespace = COMMON)
    List<Times> validities = new ArrayList<>();

    @XmlElement(name = "location-condition", namespace = GEO)
    List<Locations> locationConditions = new ArrayList<>();

    @XmlElement(name = "sphere", namespace = COMMON)
    List<Empty> spheres = new ArrayList<>();
  }

  static final class Identity extends Extensible {
    @XmlElement(name = "one", namespace = COMMON)
    List<One> ones = new ArrayList<>();

    @XmlElement(name = "many", namespace = COMMON)
    List<Many> groups = new ArrayList<>();
  }

  static final class One {
    @XmlAttribute String id = "";
  }

  static final class Many extends Extensible {
    @XmlAttribute @Nullable String domain;

    @XmlElement(name = "except", namespace = COMMON)
    List<Except> exceptions = new ArrayList<>();
  }

  static final class Except {
    @XmlAttribute @Nullable String id;
    @XmlAttribute @Nullable String domain;
  }

  static final class ExternalList {
    @XmlElement(name = "entry", namespace = OMA)
    List<Anchor> entries = new ArrayList<>();
  }

  static final class Anchor {
    @XmlAttribute String anc = "";
  }

  static final class Times {
    @XmlElements({
      @XmlElement(name = "from", namespace = COMMON, type = From.class),
      @XmlElement(name = "until", namespace = COMMON, type = Until.class)
    })
    List<Object> bounds = new ArrayList<>();
  }

  static final class From {
    @XmlValue String time = "";
  }

  static final class Until {
    @XmlValue String time = "";
  }

  static final class Locations extends Extensible {
    @XmlElement(name = "location", namespace = GEO)
    List<Location> locations = new ArrayList<>();
  }

  static final class Location {
    @XmlAttribute String profile = "";
    @XmlAnyElement List<Element> content = new ArrayList<>();
  }

  static final class Actions {
    @XmlElement(name = "sub-handling", namespace = PRESENCE)
    List<String> subHandlings = new ArrayList<>();

    @XmlElement(name = "override", namespace = LOCSIP)
    List<Empty> overrides = new ArrayList<>();
  }

  static final class Transformations {
    @XmlElement(name = "provide-location", namespace = GEO)
    List<ProvideLocation> provided = new ArrayList<>();

    @XmlElement(name = "set-retransmission-allowed", namespace = GEO)
    List<String> retransmissions = new ArrayList<>();

    @XmlElement(name = "set-retention-expiry", namespace = GEO)
    List<String> retentions = new ArrayList<>();

    @XmlElement(name = "set-note-well", namespace = GEO)
    List<Note> notes = new ArrayList<>();

    @XmlElement(name = "keep-rule-reference", namespace = GEO)
    List<String> ruleReferences = new ArrayList<>();
  }

  static final class ProvideLocation extends Extensible {
    @XmlAttribute @Nullable String profile;

    @XmlElement(name = "provide-civic", namespace = PROFILES)
    List<String> civic = new ArrayList<>();

    @XmlElement(name = "provide-geo", namespace = PROFILES)
    List<ProvideGeo> geodetic = new ArrayList<>();
  }

  static final class ProvideGeo {
    @XmlAttribute String radius = "0";
  }

  static final class Note {
    @XmlAttribute(namespace = XMLConstants.XML_NS_URI)
    @Nullable String lang;

    @XmlValue String text = "";
  }

  static final class Empty {}
}
