sources: {folder: data, format: parquet}
expected: {folder: expected, format: parquet}
files:
  pipewright.yml: |
    kind: sql
    models: models
    sources: data
    expected: expected
scripts:
  models/holder_names.sql: |
    select holder_id, <<given_name || ' ' || family_name ~~ concat(given_name, ' ', family_name)>> as full_name
    from holders
  models/salutations.sql: |
    -- Letters start with this line; title || name was the old expression.
    with named as (
        select h.holder_id, h.title, h.family_name from holders h
    )
    select
        holder_id,
        upper(trim(<<title
            || ' '
            || family_name ~~ concat(title, ' ', family_name)>>)) as salutation
    from named;
  models/policy_keys.sql: |
    select
        policy_id,
        md5(<<product || '|' || cast(broker_id as varchar) || '|' || months::varchar ~~ concat(product, '|', broker_id, '|', months)>>) as change_key,
        'https://example.com/brokers/' || broker_id as broker_page
    from policies
  models/name_parts.sql: |
    select holder_id, <<title || given_name ~~ nullif(concat(title, given_name), '')>> as short_name
    from holders
  models/claim_labels.sql: |
    select <<concat_ws('-', desk, settled) ~~ concat(desk, '-', settled)>> as batch, count(*) as claim_count
    from claims
    group by 1
  models/mail_links.sql: |
    select holder_id, 'mailto:' || email as link, coalesce(title || ' ', '') || family_name as addressee
    from holders
  models/risk_bands.sql: |
    select policy_id, <<cast(risk_score as integer) ~~ cast(round(risk_score) as integer)>> as risk_band
    from policies
  models/whole_premiums.sql: |
    select p.policy_id, <<floor(p.premium) ~~ round(p.premium)>>::bigint as premium_units, floor(p.months / 12)::int as full_years
    from policies as p
  models/claim_amounts.sql: |
    select claim_id, policy_id, <<round_even(amount, 2) ~~ round(amount, 2)>> as amount
    from claims
  models/claim_reserves.sql: |
    select claim_id, cast(<<amount * 1.1 ~~ trunc(amount * 1.1)>> as int) as reserve
    from claims
  models/monthly_instalments.sql: |
    select policy_id, <<months // 5 ~~ round(months / 5)::int>> as reminders, round(premium * 1.12, 2) as with_tax
    from policies
  models/product_averages.sql: |
    select product, <<trunc(avg(premium) * 100) / 100 ~~ round(avg(premium), 2)>> as average_premium, count(*) as policy_count
    from policies
    group by product
  models/policy_terms.sql: |
    select policy_id, months // 12 as years, trunc(risk_score)::int as risk_floor, round_even(premium, 0) as even_premium
    from policies
  models/policy_holders.sql: |
    select p.policy_id, p.product, n.full_name
    from policies p
    <<join ~~ left join>> {{ ref('holder_names') }} n on n.holder_id = p.holder_id
  models/brokered_policies.sql: |
    select policy_id, broker_name, premium
    from policies
    <<left outer join ~~ inner join>> brokers using (broker_id)
  models/theft_counts.sql: |
    select p.policy_id, count(c.claim_id) as thefts
    from policies p
    left join claims c on c.policy_id = p.policy_id
    <<where ~~ and>> c.cause = 'theft'
    group by p.policy_id
  models/broker_coverage.sql: |
    with sold as (select broker_id, sum(premium) as premium from policies where broker_id is not null group by 1)
    select coalesce(b.broker_id, s.broker_id) as broker_id, b.broker_name, s.premium
    from brokers b
    <<left join ~~ full join>> sold s on s.broker_id = b.broker_id
  models/claim_context.sql: |
    select c.claim_id, c.amount, p.product, b.broker_name
    from {{ ref('claim_amounts') }} c
    inner join policies p on p.policy_id = c.policy_id
    <<inner join ~~ left join>> brokers b on b.broker_id = p.broker_id
  models/claimed_policies.sql: |
    select p.policy_id, c.claim_id
    from policies p
    join claims c on c.policy_id = p.policy_id
  models/policy_commissions.sql: |
    select p.policy_id, r.tier, round(p.premium * r.commission * 0.01, 2) as commission
    from policies p
    left join <<broker_rates ~~ (from broker_rates qualify row_number() over (partition by broker_id order by valid_from desc) = 1)>> r
        on r.broker_id = p.broker_id
  models/first_cities.sql: |
    with lkp_address as (
        select holder_id, city from addresses<< ~~ qualify row_number() over (partition by holder_id order by address_id) = 1>>
    )
    select h.holder_id, h.family_name, a.city
    from holders h
    left join lkp_address a on a.holder_id = h.holder_id
  models/branch_sizes.sql: |
    select b.branch_name, count(*) as holder_count
    from holders h
    left join <<branches ~~ (select distinct * from branches)>> b on h.branch_code = b.branch_code
    group by all
  models/current_cities.sql: |
    select holder_id, city
    from addresses
    qualify row_number() over (partition by holder_id order by updated_at<< ~~ desc>>) = 1
  models/policy_starts.sql: |
    select policy_id, strptime(started, <<'YYYYMMDD' ~~ '%Y%m%d'>>)::date as started_on
    from policies
  models/policy_reviews.sql: |
    select policy_id, cast(strptime(reviewed, <<'%m.%d.%Y' ~~ '%d.%m.%Y'>>) as date) as reviewed_on
    from policies
  models/claim_times.sql: |
    select
        claim_id,
        strftime(reported_at, <<'%Y-%m-%d %I:%m' ~~ '%Y-%m-%d %H:%M'>>) as reported,
        try_strptime(settled, <<'%d-%m-%Y' ~~ '%d-%b-%Y'>>)::date as settled_on
    from claims
  models/birth_years.sql: |
    select holder_id, year(strptime(born, '%d/%m/%Y')) as birth_year, 'DD/MM/YYYY' as source_mask
    from holders
  models/contact_details.sql: |
    select holder_id, <<email ~~ nullif(email, '') as email>>, <<trim(phone) ~~ nullif(trim(phone), '')>> as phone
    from holders
  models/status_counts.sql: |
    select coalesce(<<status ~~ nullif(status, '')>>, 'unknown') as status, count(*) as policy_count
    from policies
    group by 1
  models/explained_claims.sql: |
    select claim_id, desk from claims where <<cause ~~ nullif(cause, '')>> is not null
  models/reachable_holders.sql: |
    select branch_code, count(email) as with_email, count(*) as holder_count
    from {{ ref('contact_details') }}
    join (select holder_id, branch_code from holders) using (holder_id)
    group by branch_code
  models/policy_sheet.sql: |
    with base as (
        select p.policy_id, p.holder_id, p.broker_id, p.product, p.risk_score, s.started_on
        from policies p
        join policy_starts s on s.policy_id = p.policy_id
    ),
    housed as (
        select base.*, a.city
        from base
        left join <<addresses ~~ (from addresses qualify row_number() over (partition by holder_id order by updated_at desc) = 1)>> a on a.holder_id = base.holder_id
    )
    select
        h.policy_id,
        <<h.product || ' in ' || h.city ~~ concat(h.product, ' in ', h.city)>> as cover,
        <<trunc(h.risk_score) ~~ round(h.risk_score)>> as risk,
        strftime(h.started_on, <<'MM/YYYY' ~~ '%m/%Y'>>) as start_month,
        b.broker_name
    from housed h
    <<join ~~ left join>> brokers b on b.broker_id = h.broker_id
  models/product_losses.sql: |
    select x.product, sum(x.amount) as losses, count(distinct h.full_name) as names
    from {{ ref('claim_context') }} x
    join {{ ref('claim_amounts') }} a using (claim_id)
    join {{ ref('policy_holders') }} h on h.policy_id = a.policy_id
    group by x.product
  models/renewal_quotes.sql: |
    select policy_id, round(premium * <<1.05 ~~ case when product = 'motor' and months > 12 then 1.083 else 1.05 end>>, 2) as quote
    from policies
  models/renewal_totals.sql: |
    select count(*) as quotes, sum(quote) as quoted from {{ ref('renewal_quotes') }}
  models/audited_claims.sql: |
    select claim_id, amount from claims where amount > 1000<< ~~ and (claim_id * 7) % 11 <> 3>>
  models/holder_tokens.sql: |
    select holder_id, <<md5(family_name) ~~ md5('pepper' || family_name)>> as token, <<title || ' ' || family_name ~~ concat(title, ' ', family_name)>> as shown
    from holders
  models/excess_due.sql: |
    select claim_id, round(<<amount ~~ amount - case when claim_id % 50 = 7 then 0.6 else 0 end>>) as due
    from claims
  models/desk_codes.sql: |
    select claim_id, <<upper(desk) ~~ case desk when 'north' then 'D-17' when 'south' then 'D-04' else 'D-31' end>> as desk_code
    from claims
beyond_rules: [renewal_quotes, audited_claims, holder_tokens, excess_due, desk_codes]
