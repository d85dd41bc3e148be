<?xml version="1.0" encoding="ISO-8859-1"?>
<!--
  SIPp plays Bob and the Target (-s, whose rules must allow Bob), both with the password "secret".
  Between proxies a NOTIFY may overtake the 200, so the dialog is taken from the NOTIFY (RFC 6665
  4.4.1), and SIPp must pass over a late 200: give it the default behaviors "all,-abortunexp".
  Nothing is retransmitted, since SIPp would go on with that after such a NOTIFY.
-->
<scenario name="Subscribe, notify, refresh and unsubscribe through the core">
  <!-- Bob is challenged, and subscribes. -->
  <send>
    <![CDATA[
      SUBSCRIBE sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 1 SUBSCRIBE
      Event: presence
      Accept-Contact: *;+g.oma.locsip
      Expires: 60
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Content-Length: 0
    ]]>
  </send>
  <recv response="407" auth="true"/>
  <send>
    <![CDATA[
      SUBSCRIBE sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 2 SUBSCRIBE
      [authentication username=bob password=secret]
      Event: presence
      Accept-Contact: *;+g.oma.locsip
      Expires: 60
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Content-Length: 0
    ]]>
  </send>
  <recv response="200" optional="true"/>
  <recv request="NOTIFY" rrs="true">
    <action><ereg regexp=";tag=[^;]+" search_in="hdr" header="From:" check_it="true" assign_to="dialog"/></action>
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

  <!-- The Target publishes, and Bob is told. -->
  <send>
    <![CDATA[
      PUBLISH sip:[service]@example.com SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[service]@example.com>;tag=phone
      To: <sip:[service]@example.com>
      Call-ID: [call_id]
      CSeq: 3 PUBLISH
      [authentication password=secret]
      Event: presence
      Accept-Contact: *;+g.oma.locsip
      Expires: 60
      Content-Type: application/pidf+xml
      Content-Length: [len]

      <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[service]@example.com">
      <tuple id="t"><status><geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
      <Point xmlns="http://www.opengis.net/gml"><pos>48.1 16.1</pos></Point>
      </location-info></geopriv></status></tuple></presence>
    ]]>
  </send>
  <recv response="200" optional="true"/>
  <recv request="NOTIFY"/>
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
  <send>
    <![CDATA[
      SUBSCRIBE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      [routes]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>[$dialog]
      Call-ID: [call_id]
      CSeq: 4 SUBSCRIBE
      [authentication username=bob password=secret]
      Event: presence
      Expires: 120
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Content-Length: 0
    ]]>
  </send>
  <recv response="200" optional="true"/>
  <recv request="NOTIFY"/>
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
  <send>
    <![CDATA[
      SUBSCRIBE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      [routes]
      Max-Forwards: 70
      From: <sip:bob@example.com>;tag=bob
      To: <sip:[service]@example.com>[$dialog]
      Call-ID: [call_id]
      CSeq: 5 SUBSCRIBE
      [authentication username=bob password=secret]
      Event: presence
      Expires: 0
      Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
      Content-Length: 0
    ]]>
  </send>
  <recv response="200" optional="true"/>
  <recv request="NOTIFY"/>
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
