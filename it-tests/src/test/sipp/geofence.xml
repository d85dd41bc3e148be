<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- SIPp plays both the Target (-s, whose rules must allow Bob) and Bob. -->
<scenario name="A geofence, from SUBSCRIBE to its end">
  <!-- The Target starts outside. -->
  <send retrans="500">
    <![CDATA[
      PUBLISH sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@example.com>;tag=phone
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 1 PUBLISH
      P-Asserted-Identity: <sip:[service]@example.com>
      Event: presence
      Expires: 60
      Content-Type: application/pidf+xml
      Content-Length: [len]

      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[service]@example.com">
      <tuple id="t"><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
      <Point xmlns="http://www.opengis.net/gml"><pos>48.1 16.1</pos></Point>
      </location-info></geopriv></status></tuple></presence>
    ]]>
  </send>
  <recv response="200">
    <action><ereg regexp="[^ ]+" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="etag"/></action>
  </recv>

  <!-- Bob sets a fence. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 2 SUBSCRIBE
      P-Asserted-Identity: <sip:bob@example.com>
      Event: presence
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Accept-Contact: *;+g.oma.locsip
      Expires: 60
      Content-Type: application/simple-filter+xml
      Content-Length: [len]

      <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"><filter id="f"><trigger>
      <enterOrExit xmlns="urn:ietf:params:xml:ns:location-filter">
      <Circle xmlns="http://www.opengis.net/pidflo/1.0" srsName="urn:ogc:def:crs:EPSG::4326">
      <pos xmlns="http://www.opengis.net/gml">48.3 16.3</pos>
      <radius uom="urn:ogc:def:uom:EPSG::9001">500</radius>
      </Circle></enterOrExit></trigger></filter></filter-set>
    ]]>
  </send>
  <recv response="200" rrs="true">
    <action><ereg regexp=";tag=[^;]+" search_in="hdr" header="To:" check_it="true" assign_to="dialog"/></action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"/>
      <ereg regexp="subscribe;1=outside" search_in="hdr" header="Locsip-Reason:" check_it="true" assign_to="seen"/>
      <ereg regexp="48.1 16.1" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- A move outside the fence is not told. -->
  <send retrans="500">
    <![CDATA[
      PUBLISH sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@example.com>;tag=phone
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 3 PUBLISH
      P-Asserted-Identity: <sip:[service]@example.com>
      Event: presence
      SIP-If-Match: [$etag]
      Expires: 60
      Content-Type: application/pidf+xml
      Content-Length: [len]

      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[service]@example.com">
      <tuple id="t"><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
      <Point xmlns="http://www.opengis.net/gml"><pos>48.2 16.2</pos></Point>
      </location-info></geopriv></status></tuple></presence>
    ]]>
  </send>
  <recv response="200">
    <action><ereg regexp="[^ ]+" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="etag"/></action>
  </recv>

  <!-- Entering is. -->
  <send retrans="500">
    <![CDATA[
      PUBLISH sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@example.com>;tag=phone
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 4 PUBLISH
      P-Asserted-Identity: <sip:[service]@example.com>
      Event: presence
      SIP-If-Match: [$etag]
      Expires: 60
      Content-Type: application/pidf+xml
      Content-Length: [len]

      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[service]@example.com">
      <tuple id="t"><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
      <Point xmlns="http://www.opengis.net/gml"><pos>48.3 16.3</pos></Point>
      </location-info></geopriv></status></tuple></presence>
    ]]>
  </send>
  <recv response="200">
    <action><ereg regexp="[^ ]+" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="etag"/></action>
  </recv>

  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"/>
      <ereg regexp="enter;1=inside" search_in="hdr" header="Locsip-Reason:" check_it="true" assign_to="seen"/>
      <ereg regexp="48.3 16.3" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- Bob refreshes. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>[$dialog]
      Call-ID: [call_id]
      CSeq: 5 SUBSCRIBE
      P-Asserted-Identity: <sip:bob@example.com>
      Event: presence
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Expires: 60
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"/>
      <ereg regexp="subscribe;1=inside" search_in="hdr" header="Locsip-Reason:" check_it="true" assign_to="seen"/>
      <ereg regexp="48.3 16.3" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <!-- Bob unsubscribes. -->
  <send retrans="500">
    <![CDATA[
      SUBSCRIBE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>[$dialog]
      Call-ID: [call_id]
      CSeq: 6 SUBSCRIBE
      P-Asserted-Identity: <sip:bob@example.com>
      Event: presence
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Expires: 0
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="terminated;reason=timeout" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"/>
      <ereg regexp="end" search_in="hdr" header="Locsip-Reason:" check_it="true" assign_to="seen"/>
      <ereg regexp="48.3 16.3" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

</scenario>
