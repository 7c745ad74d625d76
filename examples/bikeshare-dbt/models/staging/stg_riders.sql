-- The CRM exports its dates as text.
select
    rider_id,
    {{ tidy('plan') }} as plan,
    cast(joined_on as date) as joined_on
from {{ source('crm', 'riders') }}
