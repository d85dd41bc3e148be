package org.locsip.xdms.usage;

import java.util.Arrays;
import java.util.Optional;
import org.locsip.xcap.XcapUri;

/** The application usages that this server understands (RFC 4825 5). */
public enum Usage {
  LOC_RULES(
      XcapUri.LOC_RULES, "application/auth-policy+xml", "urn:ietf:params:xml:ns:common-policy"),
  RESOURCE_LISTS(
      XcapUri.RESOURCE_LISTS,
      "application/resource-lists+xml",
      "urn:ietf:params:xml:ns:resource-lists"),
  RLS_SERVICES(
      XcapUri.RLS_SERVICES, "application/rls-services+xml", "urn:ietf:params:xml:ns:rls-services"),
  CAPABILITIES("xcap-caps", "application/xcap-caps+xml", "urn:ietf:params:xml:ns:xcap-caps"),
  DIRECTORY(
      "org.openmobilealliance.xcap-directory",
      "application/vnd.oma.xcap-directory+xml",
      "urn:oma:xml:xdm:xcap-directory");

  private final String auid;
  private final String mediaType;
  private final String namespace;

  Usage(String auid, String mediaType, String namespace) {
    this.auid = auid;
    this.mediaType = mediaType;
    this.namespace = namespace;
  }

  public static Optional<Usage> of(String auid) {
    return Arrays.stream(values()).filter(usage -> usage.auid.equals(auid)).findFirst();
  }

  public String auid() {
    return auid;
  }

  public String mediaType() {
    return mediaType;
  }

  /** The namespace of the root element, and of the names without a prefix in a node selector. */
  public String namespace() {
    return namespace;
  }

  /** Whether users keep documents of this usage. The others' are made by the server. */
  public boolean isStored() {
    return this != CAPABILITIES && this != DIRECTORY;
  }
}
