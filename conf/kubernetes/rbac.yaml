# The account that submits a job and that its driver runs as.
apiVersion: v1
kind: Namespace
metadata:
  name: deepsam
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: deepsam
  namespace: deepsam
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: deepsam
  namespace: deepsam
rules:
  - apiGroups: [""]
    resources: [pods, services, configmaps, persistentvolumeclaims]
    verbs: [create, get, list, watch, patch, delete, deletecollection]
  # Spark 4.2 fences its executors with a network policy.
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [create, get, list, watch, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: deepsam
  namespace: deepsam
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: deepsam
subjects:
  - kind: ServiceAccount
    name: deepsam
    namespace: deepsam
