package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.net.IDN;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Reads a rule's identity condition. A name that cannot be understood may be left out of those who
 * are allowed, but never out of those who are blocked or excepted.
 */
record AudienceReader(Users users, Strictness strictness) {

  /** A URI such as {@code mailto:}, which is a proper identity that no SIP watcher has. */
  private static final Pattern OTHER_SCHEME =
      Pattern.compile("(?i)(?!(?:sips?|pres|tel):)[a-z][a-z0-9+.-]*+:");

  private static final Pattern HOST = Pattern.compile("[a-z0-9._-]++|\\[[0-9a-f:.]++]");

  /** RFC 1035 2.3.4. Normalizing a name takes quadratic time in its accents. */
  private static final int MAX_DOMAIN_LENGTH = 255;

  Audience read(RulesetXml.Conditions conditions, boolean allows) throws InvalidDocumentException {
    List<Audience> found = new ArrayList<>();
    for (RulesetXml.Identity identity : conditions.identities) {
      found.add(named(identity, allows));
    }
    for (RulesetXml.ExternalList list : conditions.externalLists) {
      found.add(
          new Audience.Listed(list.entries.stream().map(entry -> entry.anc.strip()).toList()));
    }
    conditions.otherIdentities.forEach(unused -> found.add(new Audience.Others()));
    conditions.anonymousRequests.forEach(unused -> found.add(new Audience.Anonymous()));
    if (found.size() > 1) {
      throw new ConstraintException(
          "conditions may hold only one of identity, external-list, other-identity"
              + " and anonymous-request");
    }
    return found.isEmpty() ? new Audience.Anybody() : found.get(0);
  }

  private Audience named(RulesetXml.Identity identity, boolean allows)
      throws InvalidDocumentException {
    if (identity.ones.isEmpty() && identity.groups.isEmpty() && identity.extensions.isEmpty()) {
      strictness.violatesSchema("identity needs at least one one or many element");
    }
    Strictness ofNames = allows ? strictness : Strictness.STRICT;
    Set<UserId> ones = new HashSet<>();
    for (RulesetXml.One one : identity.ones) {
      user(one.id, ofNames).ifPresent(ones::add);
    }
    List<Audience.Many> groups = new ArrayList<>();
    for (RulesetXml.Many many : identity.groups) {
      Audience.Many group = many(many);
      // An extension here may be another kind of exception.
      if (many.extensions.isEmpty() || !allows) {
        groups.add(group);
      }
    }
    return new Audience.Named(ones, groups);
  }

  private Audience.Many many(RulesetXml.Many many) throws ConstraintException {
    Set<UserId> exceptUsers = new HashSet<>();
    Set<String> exceptDomains = new HashSet<>();
    for (RulesetXml.Except except : many.exceptions) {
      if (except.id == null && except.domain == null) {
        throw new ConstraintException("except needs an id or a domain");
      }
      if (except.id != null) {
        user(except.id, Strictness.STRICT).ifPresent(exceptUsers::add);
      }
      if (except.domain != null) {
        exceptDomains.add(domain(except.domain));
      }
    }
    return new Audience.Many(
        many.domain == null ? null : domain(many.domain), exceptUsers, exceptDomains);
  }

  private Optional<UserId> user(String id, Strictness ofName) throws ConstraintException {
    Optional<UserId> user = users.parse(id);
    if (user.isEmpty() && !OTHER_SCHEME.matcher(id.strip()).lookingAt()) {
      ofName.violatesConstraint("id \"" + excerpt(id) + "\" is not a sip or tel URI");
    }
    return user;
  }

  /** RFC 4745 7.1.3: domains are compared without percent-encoding, and in ASCII. */
  private static String domain(String text) throws ConstraintException {
    String ascii;
    try {
      String name = URLDecoder.decode(text.strip(), StandardCharsets.UTF_8);
      ascii = name.length() > MAX_DOMAIN_LENGTH ? "" : IDN.toASCII(name);
    } catch (IllegalArgumentException e) {
      ascii = "";
    }
    String domain = ascii.toLowerCase(Locale.ROOT);
    if (!HOST.matcher(domain).matches()) {
      throw new ConstraintException("domain \"" + excerpt(text) + "\" is not a domain name");
    }
    return domain;
  }
}
