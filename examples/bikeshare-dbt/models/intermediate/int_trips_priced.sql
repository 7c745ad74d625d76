select
    trips.*,
    riders.plan,
    cast(trips.started_at as date) - riders.joined_on as days_as_rider,
    tariffs.unlock_cents + tariffs.minute_cents * {{ billable_minutes('trips.minutes') }} as fare_cents
from {{ ref('stg_trips') }} as trips
join {{ ref('stg_riders') }} as riders using (rider_id)
join {{ ref('tariffs') }} as tariffs on tariffs.plan = riders.plan
