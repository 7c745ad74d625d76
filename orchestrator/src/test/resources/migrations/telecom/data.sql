create table SUBSCRIBER as
select 100 + i as SUB_ID,
       one_of(i, 'street', ['Mill Lane', 'Quay Road', 'High Street', 'Canal Walk']) as STREET,
       one_of(i, 'flat', ['Flat A', 'Flat B', null]) as FLAT,
       one_of(i, 'town', ['Ashby', 'Norwell', 'Eastport', 'Southam', null]) as TOWN,
       one_of(i, 'segment', ['SOHO', 'CORP ', ' CONS', '   ', null]) as SEGMENT,
       one_of(i, 'plan', ['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7', 'PX', null]) as PLAN_CD,
       one_of(i, 'dealer', ['D1', 'D2', 'D3', 'D8', null]) as DEALER_CD,
       upper(strftime(date '2019-01-01' + pick(i, 'joined', 2000), '%d-%b-%y')) as JOINED
from rows(80);

create table CALL_RECORD as
select i as CALL_ID,
       101 + pick(i, 'caller', scaled(90)) as SUB_ID,
       strftime(timestamp '2024-03-01' + to_seconds(pick(i, 'at', 7000000)), '%Y%m%d %H%M%S') as STARTED,
       pick(i, 'length', 120) * 5 as SECONDS,
       one_of(i, 'zone', ['HOME', 'EU', 'WORLD', 'SAT']) as ZONE_CD,
       one_of(i, 'band', ['PEAK', 'OFF']) as BAND,
       pick(i, 'charge', 4000) / 16 as CHARGE
from rows(200);

create table PLAN_VERSION as
select 'P' || plan as PLAN_CD, version as VERSION_NO,
       one_of(plan * 10 + version, 'name', ['Talk', 'Surf', 'Max', 'Mini', 'Flex']) || ' ' || plan as PLAN_NAME,
       5 + pick(plan * 10 + version, 'fee', 160) / 4 as FEE
from range(1, 8) plans(plan), range(1, 5) versions(version)
where version <= 1 + plan % 4
order by pick(plan * 10 + version, 'order', 1000);

create table TARIFF as
select ZONE_CD, BAND, date '2023-01-01' + (turn * 100 + pick(ZONE_CD || BAND || turn, 'from', 90))::int as EFF_DT,
       1 + pick(ZONE_CD || BAND || turn, 'cents', 95) as CENTS
from unnest(['HOME', 'EU', 'WORLD']) zones(ZONE_CD), unnest(['PEAK', 'OFF']) bands(BAND), range(3) turns(turn)
order by pick(ZONE_CD || BAND || turn, 'order', 1000);

create table DEALER as
from (values ('D1', 'Phone Hut'), ('D2', 'Signal Store'), ('D3', 'Cell Corner'), ('D4', 'Ring Road'), (null, 'Direct'))
    dealers(DEALER_CD, DEALER_NAME);

create table TICKET as
select 9000 + i as TICKET_ID,
       101 + pick(i, 'reporter', scaled(80)) as SUB_ID,
       one_of(i, 'topic', ['BILL', 'SIGNAL', 'DEVICE', 'MOVE']) as TOPIC,
       one_of(i, 'answer', ['fixed', 'refund', '  ', null]) as RESOLUTION,
       date '2024-01-01' + pick(i, 'opened', 300) as OPENED_DT
from rows(100);
